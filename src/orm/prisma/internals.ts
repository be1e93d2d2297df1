// What a Prisma client holds, in 6 and in 7. All of it is read from the application's own client, so
// no package of Prisma's is loaded. test/orms/prisma.test.mjs fails when any of it moves.
import type { Values } from '../../factory/adapter';

/** A model of a client, as `prisma.user`. */
export interface Delegate {
  $name: string;
  $parent: Client;
}

export interface DriverAdapter {
  adapterName: string;
  /** Only the adapter for pg shows these. */
  config?: object;
  options?: { schema?: string };
}

export interface Client {
  /** What all extensions of one client share. Its `_appliedParent` is that client with none. */
  _originalClient: { _appliedParent: Client };
  /** Prisma's Rust engine has no `compilerWasm`, and Accelerate no `adapter`. */
  _engineConfig: { inlineSchema: string; adapter?: DriverAdapter; compilerWasm?: object };
  _extensions: {
    head?: ExtensionList;
    getAllQueryCallbacks(model: string, operation: string): unknown[];
    getAllModelExtensions(model: string): object | undefined;
  };
  _globalOmit?: Record<string, Record<string, boolean> | undefined>;
  _requestHandler: { unpack(data: object, path: string[]): unknown };
  $transaction(statements: PromiseLike<unknown>[]): Promise<unknown[]>;
  $queryRawUnsafe(sql: string): PromiseLike<Values[]>;
}

interface ExtensionList {
  previous?: ExtensionList;
}

/** A client is a proxy that `instanceof` does not recognise. A deep mock of one has no text here. */
export function isClient(value: unknown): value is Client {
  try {
    return typeof (value as Client | undefined)?._engineConfig?.inlineSchema === 'string';
  } catch {
    // A proxy of the application's may refuse a key that it does not know.
    return false;
  }
}

export function isDelegate(value: object): value is Delegate {
  const { $name, $parent } = value as Partial<Delegate>;
  return typeof $name === 'string' && isClient($parent);
}

/** A model's key in a client. */
export const keyOf = (model: string): string => model[0].toLowerCase() + model.slice(1);

export const withoutExtensions = (client: Client): Client => client._originalClient._appliedParent;

/** What each operation gives. */
interface Results {
  create: Values;
  createMany: unknown;
  createManyAndReturn: Values[];
  findMany: Values[];
  count: number;
  updateMany: unknown;
  deleteMany: unknown;
}

/** It is sent when it is awaited. With the method named in the call, Prisma's errors would quote this file. */
export function call<Operation extends keyof Results>(
  client: Client,
  model: string,
  operation: Operation,
  args: object,
): PromiseLike<Results[Operation]> {
  return Reflect.get(client, keyOf(model))[operation](args) as never;
}

export function countExtensions(client: Client): number {
  let count = 0;
  for (let list = client._extensions.head; list; list = list.previous) count++;
  return count;
}

/** Whether an extension runs in one of these operations on a model, or takes its place. */
export function isExtended({ _extensions }: Client, model: string, operations: string[]): boolean {
  const methods = _extensions.getAllModelExtensions(model) ?? {};
  return operations.some(
    (name) => name in methods || _extensions.getAllQueryCallbacks(keyOf(model), name).length > 0,
  );
}

/** The fields that the client's `omit` leaves out of a model's records. */
export function omittedFields(client: Client, model: string): string[] {
  const omit = client._globalOmit?.[keyOf(model)] ?? {};
  return Object.keys(omit).filter((name) => omit[name]);
}

/** Each generated client may have a class of its own for decimals, so the client makes them. */
export const decimalOf = (client: Client, value: string): unknown =>
  client._requestHandler.unpack({ result: { $type: 'Decimal', value } }, []);

/** What the client sends for `Prisma.DbNull` and the like, which only its own module exports. */
export const jsonNull = (value: 'DbNull' | 'JsonNull' | 'AnyNull'): object => ({
  toJSON: () => ({ $type: 'Enum', value }),
});

export const isJsonNull = (value: unknown): boolean => typeof Object(value)._getName === 'function';
