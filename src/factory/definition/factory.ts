import { KIND } from '../brands';
import type { CallSite } from '../errors/call-site';
import type { Layer } from './layer';

/** What `defineFactory` returns. */
export class FactoryHandle {
  readonly [KIND] = 'factory';
  /** @param name The factory's full name. */
  constructor(readonly name: string) {}
}

export interface Factory {
  /** With its namespace: `billing/invoice`. */
  name: string;
  shortName: string;
  namespace: string;
  handle: FactoryHandle;
  /** A derived factory has none. */
  site?: CallSite;
  aliases: string[];
  /** A model's name, a class or an ORM's subject. */
  model?: object | string;
  parent?: unknown;
  derive?: boolean;
  onePerGraph?: boolean;
  /** The body, then each modification. */
  layers: Layer[];
  traits: Map<string, Layer>;
}

export function qualify(namespace: string, name: string): string {
  return namespace === '' ? name : `${namespace}/${name}`;
}

export function blankFactory(namespace: string, shortName: string): Factory {
  const name = qualify(namespace, shortName);
  const handle = new FactoryHandle(name);
  return { name, shortName, namespace, handle, aliases: [], layers: [], traits: new Map() };
}
