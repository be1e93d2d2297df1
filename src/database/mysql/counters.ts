import { TransactionLostError, unfaithful } from '../errors';
import { captures, mentions, plainName } from '../sql/mask';
import type { ParsedSql } from '../sql/parse';
import type { Result, Statement } from '../rollback/statement';
import type { Row } from '../rollback/engine';

interface Table {
  /** The auto-increment column, quoted. */
  readonly column: string | undefined;
  readonly plainColumn: string;
  /** The server's counter before any test moved it. */
  readonly start: number;
  /** The id that production would give next. */
  next: number;
  /** Whether a row may have got an id that we did not give. */
  unsure: boolean;
}

interface Database {
  select(sql: string): Promise<Row[]>;
  attempt(sql: string): Promise<Row[]>;
}

type Send = (statement: Statement) => Promise<Result>;

const firstValue = /^\s*\w[^(]*\(\s*("_*"|\w+)[^)]*\)\s*values\s*\(\s*(?:(default|null)\b)?/dg;
/** A duplicate and a missing parent are found after the id has been drawn. */
const burnsId = new Set([1062, 1452]);

interface ValuesClause {
  rows: number;
  /** The first column, and its value if that is `DEFAULT` or `NULL`. */
  column: string | undefined;
  blank: string;
  /** Where that value stands, if the statement surely inserts this one row. */
  blankAt: number | undefined;
  /** The statement with a placeholder there. */
  bound?: ParsedSql;
}

const clauses = new WeakMap<ParsedSql, ValuesClause>();

function valuesClauseOf(parsed: ParsedSql): ValuesClause {
  let clause = clauses.get(parsed);
  if (clause) return clause;
  const { masked } = parsed;
  const rows = /\bvalues?\s*\(/.test(masked) ? masked.split(/\)\s*,\s*\(/).length : 0;
  const [[column, blank = ''] = []] = captures(parsed, firstValue);
  const isSure = rows === 1 && blank !== '' && !/\b(?:ignore|duplicate)\b/.test(masked);
  const blankAt = isSure ? masked.search(/(?<=\bvalues\s*\(\s*)\w/) : undefined;
  clause = { rows, column: column && plainName(column), blank, blankAt };
  clauses.set(parsed, clause);
  return clause;
}

/** Sequelize's usual insert takes its id in place of DEFAULT, which saves two round trips. */
function withId(statement: Statement, clause: ValuesClause, id: number): Statement {
  const { parsed, values } = statement;
  const filled = (value: string | number): ParsedSql => {
    const [at, { sql }] = [clause.blankAt!, parsed];
    const rest = sql.slice(at + clause.blank.length);
    return { ...parsed, sql: `${sql.slice(0, at)}LAST_INSERT_ID(${value})${rest}` };
  };
  return Array.isArray(values) && values.length > 0
    ? { ...statement, parsed: (clause.bound ??= filled('?')), values: [id, ...values] }
    : { ...statement, parsed: filled(id) };
}

/**
 * A rollback leaves auto-increment counters where they are, and setting one commits. So we count
 * for the server, and tell each insert its id.
 */
export class MysqlCounters {
  /** By name. They outlive a lost connection, as the server's counters do. */
  private readonly tables = new Map<string, Table>();
  /** Whether the connection may still hold an id for its next insert. */
  mayForceId = false;
  private isMariadb = false;
  private hasTriggers = false;
  private ours = false;

  constructor(private readonly database: Database) {}

  /** `ours` is false for a database that others use too. */
  async open(ours: boolean): Promise<void> {
    const [{ triggers, step, version }] = await this.database
      .select(`SELECT @@auto_increment_increment AS step, @@version AS version,
      (SELECT COUNT(*) FROM information_schema.triggers WHERE event_object_schema = DATABASE()) AS triggers`);
    this.mayForceId = false;
    this.isMariadb = /mariadb/i.test(String(version));
    this.hasTriggers = Number(triggers) > 0;
    this.ours = ours && Number(step) === 1;
  }

  /** Rows may have got ids that we did not give. */
  doubt(): void {
    for (const table of this.tables.values()) table.unsure = true;
  }

  note(): string {
    return JSON.stringify(
      Object.fromEntries([...this.tables].map(([name, { next }]) => [name, next])),
    );
  }

  rewind(noted: string): void {
    const counters = JSON.parse(noted) as Record<string, number>;
    for (const [name, table] of this.tables) {
      table.next = Object.hasOwn(counters, name) ? counters[name] : table.start;
      table.unsure ||= this.hasTriggers;
    }
  }

  async restart(name: string): Promise<void> {
    const table = await this.describe(name);
    if (table) table.next = 1;
  }

  /** Gives the server back its counters, for real connections and later files. */
  async reset(): Promise<void> {
    const moved = [...this.tables].filter(([, { column }]) => column && this.ours);
    this.tables.clear();
    if (moved.length === 0) return;
    // A real transaction that uses the table would make this wait, and then it is not worth it.
    await this.database.select(
      'SET @factory_jest_wait = @@lock_wait_timeout, lock_wait_timeout = 1',
    );
    for (const [name, { start }] of moved) {
      await this.database
        .attempt(`ALTER TABLE ${name} AUTO_INCREMENT = ${start}`)
        .catch(() => undefined);
    }
    await this.database.select('SET lock_wait_timeout = @factory_jest_wait');
  }

  async startingAt(id: unknown, statement: Statement, send: Send): Promise<Result> {
    if (!id) return send(statement);
    await this.database.select(`SET insert_id = ${id}`);
    return send(statement).finally(() => this.withdrawId(statement.parsed.tables?.[0]));
  }

  write(statement: Statement, send: Send): Promise<Result> {
    const name = statement.parsed.tables?.[0];
    const writeTo = (table: Table | undefined): Promise<Result> => {
      const answer = this.count(statement, table, send);
      return this.hasTriggers || !table ? answer.finally(() => this.doubt()) : answer;
    };
    const known = name ? this.tables.get(keyOf(name)) : undefined;
    return name && !known ? this.describe(name).then(writeTo) : writeTo(known);
  }

  private count(statement: Statement, table: Table | undefined, send: Send): Promise<Result> {
    const { verb, sql, masked } = statement.parsed;
    if (!this.ours || !table?.column) return send(statement);
    if (verb === 'insert' || verb === 'replace') return this.insert(statement, table, send);
    const assignments = sql.slice(0, masked.search(/\bwhere\b|$/));
    table.unsure ||= verb === 'update' && mentions(assignments, table.plainColumn);
    return send(statement);
  }

  private async insert(statement: Statement, table: Table, send: Send): Promise<Result> {
    const { parsed } = statement;
    if (table.unsure) await this.catchUp(parsed.tables![0], table);
    const id = table.next;
    const clause = valuesClauseOf(parsed);
    const isFirst = clause.column === table.plainColumn;
    const drawn = isFirst && !clause.blank ? 0 : clause.rows;
    const isPlain = isFirst && clause.blankAt !== undefined;
    try {
      const result = await (isPlain
        ? send(withId(statement, clause, id))
        : this.startingAt(id, statement, send));
      table.next += drawn;
      if (!isPlain) await this.catchUp(parsed.tables![0], table);
      return result;
    } catch (error) {
      if (burnsId.has((error as { errno: number }).errno)) table.next += drawn;
      throw error;
    }
  }

  /**
   * An insert that draws no id would leave it to the next one. MariaDB takes 0 for none. MySQL would
   * give a row that id, and forgets one only by drawing it.
   */
  private async withdrawId(table: string | undefined): Promise<void> {
    const { database } = this;
    if (this.isMariadb) return void (await database.select('SET insert_id = 0'));
    if (!table || !(await this.holdsId())) return;
    await database.select('SAVEPOINT factory_jest_id');
    await database.attempt(`INSERT IGNORE INTO ${table} () VALUES ()`).catch(() => undefined);
    await database.select('ROLLBACK TO factory_jest_id');
    this.mayForceId ||= await this.holdsId();
  }

  private async holdsId(): Promise<boolean> {
    return Number((await this.database.select('SELECT @@insert_id AS id'))[0].id) !== 0;
  }

  private async catchUp(name: string, table: Table): Promise<void> {
    const [{ last }] = await this.database.select(
      `SELECT MAX(${table.column}) AS last FROM ${name}`,
    );
    table.next = Math.max(table.next, Number(last ?? 0) + 1);
    table.unsure = false;
    if (!Number.isSafeInteger(table.next)) this.ours = false;
  }

  private async describe(name: string): Promise<Table | undefined> {
    if (this.tables.has(keyOf(name))) return this.tables.get(keyOf(name));
    // A table that is not there is for the statement itself to complain of.
    const [row] = await this.database
      .attempt(`SHOW CREATE TABLE ${name}`)
      .catch((error: unknown) => {
        if (error instanceof TransactionLostError) throw error;
        return [];
      });
    const definition = String(row?.['Create Table'] ?? '');
    if (!definition.startsWith('CREATE TABLE')) return undefined;
    const [, storage, start = '1'] =
      /^\) ENGINE=(\w+)(?: AUTO_INCREMENT=(\d+))?/m.exec(definition) ?? [];
    if (/^(?:myisam|memory|aria|csv|archive)$/i.test(storage)) {
      throw unfaithful(`The table ${name} uses the ${storage} engine, which cannot roll back.`);
    }
    const column = /^ {2}([`"].+?[`"]) \w+[^'\n]* AUTO_INCREMENT\b/m.exec(definition)?.[1];
    const plainColumn = plainName(column ?? '');
    const table = { column, plainColumn, start: Number(start), next: Number(start), unsure: true };
    this.tables.set(keyOf(name), table);
    return table;
  }
}

/** One key for a name with and without its quotes. */
function keyOf(name: string): string {
  return name[0] === '`' ? name : name.replace(/[^.]+/g, '`$&`');
}
