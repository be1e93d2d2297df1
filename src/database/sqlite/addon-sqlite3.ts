// The sqlite3 package's addon, whose Database is the application's own object. Its calls are held
// back, in their order, while a statement may not be sent yet.
import { EventEmitter } from 'node:events';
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

type Callback = (this: unknown, ...args: unknown[]) => unknown;
type Connection = Native & EventEmitter;

const SENDS_SQL = ['run', 'get', 'all', 'each', 'map', 'exec'];
const RUNS_STATEMENT = ['run', 'get', 'all', 'each', 'map'];
const isFunction = (value: unknown): value is Callback => typeof value === 'function';
const ignore = (): void => {};

class Sqlite3Connection {
  /** The application's object at first, and another once the copy has moved. */
  private current: Connection;
  private file: string;
  private state: 'open' | 'suspended' | 'closed' = 'open';
  private isStale = false;
  private held: Promise<void> | undefined;
  private readonly setup: [string, unknown[]][] = [];
  /** Statements that keep the connection from closing. */
  private readonly statements = new Set<Native>();
  private readonly methods: Native;
  private readonly pragmas = new Pragmas();
  private readonly session: SessionState;
  readonly database: Connection;

  constructor(
    private readonly args: unknown[],
    private readonly construct: (args: unknown[]) => object,
    private readonly destination: Destination,
    private readonly work: TestWork | undefined,
  ) {
    this.session = new SessionState(stateRules, { send: (undos) => this.undo(undos) }, work);
    this.file = destination.locate();
    this.database = this.current = this.connect(args.slice(1));
    this.methods = Object.getPrototypeOf(this.database) as Native;
    const untrack = destination.track({
      noteRestore: () => void (this.isStale = true),
      close: () => this.suspend(),
      abandonWork: () => this.finish('exec', 'ROLLBACK'),
    });

    for (const key of SENDS_SQL) {
      this.define(key, (sql, ...rest) => {
        const args = [sql, ...this.explaining(rest)];
        this.execute(String(sql), rest, () => this.call(key, args));
        if (isSetting(String(sql))) this.setup.push(['exec', [sql, ignore]]);
      });
    }
    for (const key of ['configure', 'loadExtension']) {
      this.define(key, (...args) => {
        this.setup.push([key, args.filter((arg) => !isFunction(arg))]);
        if (this.state !== 'suspended') this.call(key, args);
      });
    }
    // For our own connection: a setting that is no statement of any test's, and outlasts them all.
    this.define('setUp', (sql) => {
      this.setup.push(['exec', [sql, ignore]]);
      this.call('exec', [sql, ignore]);
    });
    this.define('wait', (...args) => this.inTurn(undefined, args, () => this.call('wait', args)));
    this.define('prepare', (sql, ...rest) => this.prepare(String(sql), this.explaining(rest)));
    this.define('close', (...args) => {
      untrack();
      if (this.state === 'suspended') return queueMicrotask(() => args.find(isFunction)?.(null));
      this.inTurn(undefined, args, () => ((this.state = 'closed'), this.call('close', args)));
    });
  }

  private define(key: string, method: Callback): void {
    const value: Callback = (...args) => method(...args) ?? this.database;
    Object.defineProperty(this.database, key, { value, configurable: true, writable: true });
  }

  private connect(rest: unknown[]): Connection {
    return this.construct([relocated(this.args[0] as string, this.file), ...rest]) as Connection;
  }

  private call(key: string, args: unknown[]): unknown {
    return this.methods[key].apply(this.current, args);
  }

  private async finish(key: string, ...args: unknown[]): Promise<void> {
    if (this.state === 'open') await new Promise((done) => this.call(key, [...args, done]));
  }

  private async undo(statements: string[]): Promise<void> {
    await this.finish('exec', 'ROLLBACK');
    for (const sql of statements.map((statement) => this.pragmas.complete(statement))) {
      if (isSetting(sql)) this.setup.push(['exec', [sql, ignore]]);
      await this.finish('exec', sql);
    }
  }

  /** `step` sends a statement that has been admitted. */
  private send(sql: string, step: () => unknown, runs: boolean): void {
    this.followCopy();
    if (this.state === 'closed') return void step();
    this.pragmas.noteBefore(sql, (query, take) => {
      const read = (_error: unknown, row = {}): void => take(Object.values(row)[0]);
      this.call('serialize', [() => this.call('get', [query, read])]);
    });
    this.session.note(sql);
    step();
    const answered = this.finish('wait');
    this.destination.noteRunning?.(answered, sql);
    if (runs) void this.work?.time(sql, 'sqlite', () => answered);
  }

  private suspend(): Promise<void> {
    for (const statement of this.statements) statement.finalize();
    this.statements.clear();
    const closing = this.finish('close');
    if (this.state === 'open') this.state = 'suspended';
    return closing;
  }

  private followCopy(): void {
    if (this.state === 'closed') return;
    const file = this.destination.locate();
    const { isStale } = this;
    this.isStale = false;
    if (this.state === 'open' && file === this.file) {
      return void (isStale && this.call('exec', [REREAD_SCHEMA, ignore]));
    }
    void this.suspend();
    [this.file, this.state] = [file, 'open'];
    this.current = this.connect(this.args.filter((arg) => typeof arg === 'number'));
    this.current.on('error', (error) => this.database.emit('error', error));
    // The application's `serialize()` reaches only its own object.
    this.call('serialize', []);
    for (const [key, args] of this.setup) this.call(key, args);
  }

  private explaining(args: unknown[]): unknown[] {
    const { destination } = this;
    return args.map((arg) => {
      if (!isFunction(arg)) return arg;
      return function (this: unknown, ...answer: unknown[]) {
        explainMissingTable(answer[0], destination);
        return arg.apply(this, answer);
      };
    });
  }

  private execute(sql: string, args: unknown[], step: () => unknown): void {
    this.work?.report(sql, 'sqlite');
    this.inTurn(sql, args, step, true);
  }

  /** Runs `step` after all that is held back and, if it sends `sql`, once that is admitted. */
  private inTurn(
    sql: string | undefined,
    args: unknown[],
    step: () => unknown,
    runs = false,
  ): void {
    const sends = sql !== undefined && this.state !== 'closed';
    const admitted = sends ? this.destination.admit(sql) : undefined;
    if (!admitted && !this.held) {
      return void (sends ? this.send(sql, step, runs) : step());
    }
    const fail = args.find(isFunction) ?? ((error) => this.database.emit('error', error));
    const held = Promise.allSettled([admitted, this.held])
      .then(() => admitted)
      .then(() => {
        // The call may have been made inside `serialize()`, and order never does harm.
        const inOrder = (): unknown => this.call('serialize', [step]);
        if (sends) this.send(sql, inOrder, runs);
        else inOrder();
      })
      .catch((error: unknown) => void fail.call(this.database, error))
      .finally(() => {
        if (this.held === held) this.held = undefined;
      });
    this.held = held;
  }

  /** The statement has to be there at once, though it may not be prepared yet. */
  private prepare(sql: string, args: unknown[]): object {
    const standIn = Object.assign(new EventEmitter(), { sql }) as unknown as Connection;
    let statement: Connection | undefined;
    const prepared = (given = args.filter((arg) => !isFunction(arg))): Connection => {
      if (statement && this.statements.has(statement)) return statement;
      statement = this.call('prepare', [sql, ...given]) as Connection;
      statement.on('error', (error) => standIn.emit('error', error));
      this.statements.add(statement);
      return statement;
    };
    this.inTurn(sql, args, () => prepared(args));

    for (const key of [...RUNS_STATEMENT, 'bind', 'reset']) {
      standIn[key] = (...given) => {
        const step = (): unknown => prepared()[key](...this.explaining(given));
        if (RUNS_STATEMENT.includes(key)) this.execute(sql, given, step);
        else this.inTurn(sql, given, step);
        return standIn;
      };
    }
    standIn.finalize = (...given) => {
      this.inTurn(undefined, given, () => {
        if (statement && this.statements.delete(statement)) statement.finalize(...given);
        else given.find(isFunction)?.();
      });
      return this.database;
    };
    for (const key of ['lastID', 'changes']) {
      Object.defineProperty(standIn, key, { get: () => statement?.[key] });
    }
    return standIn;
  }
}

export const sqlite3: Addon = {
  recognises: (exports) => 'OPEN_READWRITE' in exports,
  fileOf: ([location]) => fileNamed(location),
  open: (...given) => new Sqlite3Connection(...given).database,
};
