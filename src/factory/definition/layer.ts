import { didYouMean } from '../../support/suggest';
import type { Values } from '../adapter';
import { checkKeys, DefinitionError } from '../errors/errors';
import { describe, isPlainObject } from '../values';

export type UserFunction = (...args: unknown[]) => unknown;

/** A factory's body, a trait, or global defaults. */
export interface Layer {
  /** `Factory "user"`, for messages. */
  owner: string;
  /** Where the names that the layer mentions are looked up first. */
  namespace: string;
  attributes: [string, unknown][];
  transient: [string, unknown][];
  use: string[];
  hooks: [string, UserFunction][];
  initializeWith: UserFunction | undefined;
  /** `'skip'` saves nothing, and `'save'` takes a lower layer's choice back. */
  toCreate: UserFunction | 'skip' | 'save' | undefined;
}

const hookNames = ['beforeBuild', 'afterBuild', 'beforeCreate', 'afterCreate', 'afterStub'];
const partNames = ['attributes', 'transient', 'use', 'initializeWith', 'toCreate', 'skipCreate'];
export const layerKeys = [...partNames, 'on', ...hookNames];

function refuse(what: string, expected: string, value: unknown): never {
  throw new DefinitionError(`${what} must be ${expected}, not ${describe(value)}.`);
}

export function parseEntries(value: unknown, what: string): [string, unknown][] {
  if (value === undefined) return [];
  return isPlainObject(value) ? Object.entries(value) : refuse(what, 'an object', value);
}

export function parseNames(value: unknown, what: string): string[] {
  return [value ?? []].flat().map((name) => {
    const isName = typeof name === 'string' || typeof name === 'number';
    return isName ? String(name) : refuse(what, 'an array of names', name);
  });
}

export function parseFlag(value: unknown, what: string): boolean | undefined {
  if (value === undefined || typeof value === 'boolean') return value;
  return refuse(what, 'true or false', value);
}

function parseFunction(value: unknown, what: string): UserFunction {
  return typeof value === 'function' ? (value as UserFunction) : refuse(what, 'a function', value);
}

export function parseLayer(
  input: unknown,
  owner: string,
  namespace: string,
  known: readonly string[] = layerKeys,
): Layer {
  checkKeys(input, known, owner);
  const layer = input as Values;
  const at = (key: string): string => `${owner}: \`${key}\``;
  const optional = (key: string): UserFunction | undefined =>
    layer[key] === undefined ? undefined : parseFunction(layer[key], at(key));
  const hooks = [
    ...hookNames.map((name): [string, unknown] => [name, layer[name]]),
    ...parseEntries(layer.on, at('on')),
  ];
  const skip = parseFlag(layer.skipCreate, at('skipCreate'));
  if (skip && layer.toCreate) {
    throw new DefinitionError(`${owner} has both \`toCreate\` and \`skipCreate\`. Keep one.`);
  }
  return {
    owner,
    namespace,
    attributes: parseEntries(layer.attributes, at('attributes')),
    transient: parseEntries(layer.transient, at('transient')),
    use: parseNames(layer.use, at('use')),
    hooks: hooks.flatMap(([name, given]) =>
      [given ?? []]
        .flat()
        .map((hook): [string, UserFunction] => [name, parseFunction(hook, at(name))]),
    ),
    initializeWith: optional('initializeWith'),
    toCreate: optional('toCreate') ?? (skip === undefined ? undefined : skip ? 'skip' : 'save'),
  };
}

/** A trait is a layer, or only its attributes. */
export function parseTrait(input: unknown, owner: string, namespace: string): Layer {
  if (!isPlainObject(input)) refuse(owner, 'an object', input);
  const isLayer = Object.entries(input).some(
    ([key, value]) =>
      layerKeys.includes(key) ||
      // Read as an attribute, a misspelt hook would quietly never run.
      (/^(before|after)/.test(key) && typeof value === 'function' && didYouMean(key, hookNames)),
  );
  return parseLayer(isLayer ? input : { attributes: input }, owner, namespace);
}
