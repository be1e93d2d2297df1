import { TransactionLostError, unfaithful } from '../errors';
import { captures, mentions, plainName } from '../sql/mask';
import type { ParsedSql } from '../sql/parse';
import type { Result, Statement } from '../rollback/statement';
import type { Row } from '../rollback/engine';

interface Table {
  /** The auto-increment column, quoted. */
  readonly column: string | undefined;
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

  async write(statement: Statement, send: Send): Promise<Result> {
    const { parsed } = statement;
    const name = parsed.tables?.[0];
    const table = name ? (this.tables.get(keyOf(name)) ?? (await this.describe(name))) : undefined;
    try {
      if (!this.ours || !table?.column) return await send(statement);
      if (parsed.verb === 'insert' || parsed.verb === 'replace')
        return await this.insert(statement, table, send);
      const assignments = parsed.sql.slice(0, parsed.masked.search(/\bwhere\b|$/));
      table.unsure ||= parsed.verb === 'update' && mentions(assignments, plainName(table.column));
      return await send(statement);
    } finally {
      if (this.hasTriggers || !table) this.doubt();
    }
  }

  private async insert(statement: Statement, table: Table, send: Send): Promise<Result> {
    const { parsed, values } = statement;
    if (table.unsure) await this.catchUp(parsed.tables![0], table);
    const id = table.next;
    const { rows, column, blank, blankAt } = valuesClauseOf(parsed);
    const isFirst = column === plainName(table.column!);
    const drawn = isFirst && !blank ? 0 : rows;
    const isPlain = isFirst && blankAt !== undefined;
    try {
      // Sequelize's usual insert takes its id in place of DEFAULT, which saves two round trips.
      const isBound = Array.isArray(values) && values.length > 0;
      const withId = (at: number): Statement => {
        const sql = `${parsed.sql.slice(0, at)}LAST_INSERT_ID(${isBound ? '?' : id})${parsed.sql.slice(at + blank.length)}`;
        return Object.assign({}, statement, {
          parsed: Object.assign({}, parsed, { sql }),
          values: isBound ? [id, ...values] : values,
        });
      };
      const result = await (isPlain ? send(withId(blankAt)) : this.startingAt(id, statement, send));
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
    const table = { column, start: Number(start), next: Number(start), unsure: true };
    this.tables.set(keyOf(name), table);
    return table;
  }
}

/** One key for a name with and without its quotes. */
function keyOf(name: string): string {
  return name[0] === '`' ? name : name.replace(/[^.]+/g, '`$&`');
}
