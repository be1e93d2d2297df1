import { errorMonitor, type EventEmitter } from 'node:events';
import { types } from 'node:util';
import { originScope } from '../../scope/stack';
import { settlesWithin } from '../work/real-timers';
import { underWay } from '../work/under-way';
import type { Isolation, Lease } from './lease';

type Methods = Record<PropertyKey, (...call: unknown[]) => unknown>;

/** The methods of any driver's connection that use the database. */
const SENDING = new Set<PropertyKey>(
  `query execute batch queryStream prepare importFile beginTransaction commit rollback changeUser
   run all get each map exec backup loadExtension`.split(/\s+/),
);

/** In milliseconds. A cursor that nobody reads never ends. */
const PATIENCE = 1000;

/** Makes a call, which is work under way until the driver answers, in whichever way it does. */
function callDriver(connection: object, method: PropertyKey, call: unknown[]): unknown {
  let end = (): void => {};
  const ended = new Promise<void>((resolve) => (end = resolve));
  const at = call.findLastIndex((part) => typeof part === 'function');
  function callback(this: unknown, ...answer: unknown[]): unknown {
    end();
    return Reflect.apply(call[at] as () => unknown, this, answer);
  }
  const result = (connection as Methods)[method](...(at < 0 ? call : call.with(at, callback)));
  if (types.isPromise(result)) return underWay(originScope(), result).then((answer) => answer);
  const { once } = Object(result) as Partial<EventEmitter>;
  // sqlite3 gives back the connection or a prepared statement, which tell nothing.
  const isStream = once !== undefined && result !== connection && method !== 'prepare';
  for (const event of isStream ? ['end', 'close', errorMonitor] : [])
    once!.call(result, event, end);
  if (at >= 0 || isStream) void underWay(originScope(), settlesWithin(ended, PATIENCE));
  return result;
}

/**
 * What the application gets in place of the driver's connection. The ORM's own statements never
 * reach it: it is there to notice when the application calls the driver itself.
 */
export function standInFor(
  lease: Lease,
  useDriver: Isolation['useDriver'],
  shown: () => object,
): object {
  const target = () => (lease.connection ?? shown()) as Methods;
  const send = (method: PropertyKey, call: unknown[]): unknown => {
    const query = call[0] as string | { text?: string; sql?: string; submit?: unknown } | undefined;
    const sql = typeof query === 'string' ? query : (query?.text ?? query?.sql ?? '');
    const ready = useDriver(lease, String(sql), call.find(Array.isArray));
    const make = (connection: object) => callDriver(connection, method, call);
    if (!(ready instanceof Promise)) return make(ready);

    const callback = call.findLast((part) => typeof part === 'function');
    // What mysql2 gives back has a `then` that throws.
    if (callback) return void ready.then((it) => void make(it), callback as () => void);
    // pg gives a cursor or a stream back at once.
    const stream = query as { submit?: unknown; handleError(error: unknown): void } | undefined;
    if (!stream?.submit) return ready.then(make);
    ready.then(make, (error) => stream.handleError(error));
    return stream;
  };
  // The ORM writes its transaction's id here. In memory, all transactions have one connection.
  const own: { id?: unknown } = {};
  const { transactionKey } = lease.pool;
  const standIn: object = new Proxy(own, {
    get(_own, key) {
      if (key === transactionKey) return own.id;
      const value: unknown = target()[key];
      if (typeof value !== 'function' || key === 'constructor') return value;
      if (SENDING.has(key)) return (...call: unknown[]) => send(key, call);
      // mysql2 wraps `this` in its other interface.
      return value.bind(key === 'promise' ? standIn : target());
    },
    set(_own, key, value) {
      if (key === transactionKey) own.id = value;
      return (key === transactionKey && !lease.connection) || Reflect.set(target(), key, value);
    },
    has: (_own, key) => key in target(),
    getPrototypeOf: () => Object.getPrototypeOf(target()) as object,
  });
  return standIn;
}
