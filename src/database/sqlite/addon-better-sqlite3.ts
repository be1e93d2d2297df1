// better-sqlite3's addon. Its Database is hidden inside the package's own class, which calls these
// methods on it. test/connections/drivers.test.mjs fails when that stops holding.
import type { Destination, TestWork } from '../drivers/destination';
import { SessionState } from '../drivers/session-state';
import type { Addon } from '../drivers/wire';
import {
  explainMissingTable,
  fileNamed,
  isSetting,
  relocated,
  REREAD_SCHEMA,
  type Native,
} from './addon';
import { Pragmas, stateRules } from './session-changes';

const SETS_DATABASE_UP =
  /^(function|aggregate|table|loadExtension|defaultSafeIntegers|unsafeMode)$/;
const SETS_STATEMENT_UP = /^(pluck|expand|raw|safeIntegers|bind)$/;
const RUNS_STATEMENT = /^(run|get|all|iterate)$/;

type Call = (key: string, args: unknown[]) => unknown;

/** Stands for whichever native object is `current`. Its methods go through `call`. */
function standInFor(current: () => Native, call: Call): object {
  const standIn = Object.create(Object.getPrototypeOf(current()) as object) as Native;
  for (const key of Object.getOwnPropertyNames(Object.getPrototypeOf(current()))) {
    if (key === 'constructor') continue;
    const value = (...args: unknown[]): unknown => {
      const result = call(key, args);
      return result === current() ? standIn : result;
    };
    Object.defineProperty(standIn, key, { value, configurable: true, writable: true });
  }
  for (const key of Object.getOwnPropertyNames(current())) {
    Object.defineProperty(standIn, key, { get: () => current()[key], enumerable: true });
  }
  return standIn;
}

function open(
  [location, ...rest]: unknown[],
  construct: (args: unknown[]) => object,
  destination: Destination,
  work: TestWork | undefined,
): object {
  const setup: [string, unknown[]][] = [];
  const connect = (): Native => construct([relocated(location as string, file), ...rest]) as Native;
  let file = destination.locate();
  let database = connect();
  let isSuspended = false;
  let isStale = false;
  const abandonWork = (): void => void (database.inTransaction && database.exec('ROLLBACK'));
  const untrack = destination.track({
    isSynchronous: true,
    abandonWork,
    noteRestore: () => void (isStale = true),
    close() {
      database.close();
      isSuspended = true;
    },
  });

  const pragmas = new Pragmas();
  const state = new SessionState(stateRules, { send: undo }, work);

  function undo(statements: string[]): void {
    if (database.open) abandonWork();
    for (const sql of statements.map((statement) => pragmas.complete(statement))) {
      if (isSetting(sql)) setup.push(['exec', [sql]]);
      try {
        if (database.open) database.exec(sql);
      } catch {
        // The test has taken it away itself.
      }
    }
  }

  /** Also for a statement that is only prepared, which is when a pragma takes effect. */
  function noteChanges(sql: string): void {
    pragmas.noteBefore(sql, (query, take) => {
      const [row] = (database.prepare(query, {}, true) as Native).all() as object[];
      take(Object.values(row ?? {})[0]);
    });
    state.note(sql);
  }

  function send<Result>(sql: string, step: () => Result): Result {
    if (!isSuspended && !database.open) return step();
    destination.admitNow(sql);
    const now = destination.locate();
    if (isSuspended || now !== file) {
      database.close();
      [file, isSuspended] = [now, false];
      database = connect();
      for (const [key, args] of setup) database[key](...args);
    }
    try {
      // An iterator that was left open keeps the connection busy for all but queries.
      if (isStale) (database.prepare(REREAD_SCHEMA, {}, false) as Native).get();
      isStale = false;
      noteChanges(sql);
      return step();
    } catch (error) {
      explainMissingTable(error, destination);
      throw error;
    }
  }

  function execute<Result>(sql: string, step: () => Result): Result {
    work?.report(sql, 'sqlite');
    return send(sql, () => (work ? work.time(sql, 'sqlite', step) : step()));
  }

  function prepare(args: unknown[]): object {
    const sql = String(args[0]);
    const modifiers = new Map<string, unknown[]>();
    let statement = database.prepare(...args) as Native;
    let preparedOn = database;
    const call: Call = (key, given) => {
      if (preparedOn !== database) {
        [statement, preparedOn] = [database.prepare(...args) as Native, database];
        for (const [modifier, values] of modifiers) statement[modifier](...values);
      }
      const result = statement[key](...given);
      if (SETS_STATEMENT_UP.test(key)) modifiers.set(key, given);
      return result;
    };
    return standInFor(
      () => statement,
      (key, given) => {
        const step = (): unknown => call(key, given);
        if (RUNS_STATEMENT.test(key)) return execute(sql, step);
        return isSuspended ? send(sql, step) : step();
      },
    );
  }

  // The package reads `open` to answer the application, for which a suspended connection is open.
  const current = (): Native =>
    isSuspended ? (Object.create(database, { open: { value: true } }) as Native) : database;
  return standInFor(current, (key, args) => {
    if (key === 'close') {
      untrack();
      isSuspended = false;
      return database.close();
    }
    if (SETS_DATABASE_UP.test(key)) {
      setup.push([key, args]);
      return isSuspended ? undefined : database[key](...args);
    }
    const sql = key === 'prepare' || key === 'exec' ? String(args[0]) : '';
    const step = (): unknown => (key === 'prepare' ? prepare(args) : database[key](...args));
    const result = key === 'exec' ? execute(sql, step) : send(sql, step);
    if (isSetting(sql)) setup.push(['exec', [sql]]);
    return result;
  });
}

export const betterSqlite3: Addon = {
  recognises: (exports) => 'StatementIterator' in exports,
  // The last argument holds the bytes of a database that is to live in memory.
  fileOf: (args) => (args[7] ? undefined : fileNamed(args[0])),
  open,
};
