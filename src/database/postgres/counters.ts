import type { ParsedSql } from '../sql/parse';
import type { Rewind, Row } from '../rollback/engine';
import type { SchemaFacts } from './schema-facts';
import { quoteText } from './syntax';

interface Database {
  readonly catalog: SchemaFacts;
  select(sql: string): Promise<Row[]>;
}

const onlyMoved = ' WHERE pg_sequence_last_value(s) IS DISTINCT FROM CASE WHEN c THEN v END';

/** A rollback leaves sequences where they are. We put them back, so that ids repeat from test to test. */
export class PostgresCounters {
  /** Whether `setval` was used, whose effect on an unused sequence cannot be seen cheaply. */
  wereSet = false;
  /** Where they stand, until something may have moved them. */
  standing: Rewind;

  /** `isOurs` is false for a database that others use too. */
  constructor(
    private readonly database: Database,
    private readonly isOurs: () => boolean,
  ) {}

  noteUse(): void {
    this.standing = undefined;
  }

  async note(): Promise<Rewind> {
    if (this.standing || !this.isOurs()) return this.standing;
    const { sequences } = await this.database.catalog.read();
    if (sequences.length === 0) return undefined;
    const rows = await this.database.select(
      sequences
        .map(
          ({ oid, name }) =>
            `SELECT '${oid}' AS s, last_value::text AS v, is_called::text AS c FROM ${name}`,
        )
        .join(' UNION ALL '),
    );
    const column = (key: string, type: string) =>
      `'{${rows.map((row) => row[key]).join()}}'::${type}[]`;
    const columns = [column('s', 'regclass'), column('v', 'int8'), column('c', 'bool')];
    return (this.standing = `SELECT count(setval(s, v, c)) FROM unnest(${columns.join()}) AS t(s, v, c)`);
  }

  /** The SQL to run now. */
  use(rewind: string): string {
    this.standing = rewind;
    return this.wereSet ? rewind : rewind + onlyMoved;
  }

  /** Sets a table's sequences so that an insert gives these rows their ids once more. */
  async aimAt({ verb, tables }: ParsedSql, [first]: Row[]): Promise<void> {
    if (!this.isOurs() || !first || !tables || verb === 'update' || verb === 'delete') return;
    const numbers = Object.entries(first).filter(([, value]) =>
      /^[1-9]\d{0,17}$/.test(String(value)),
    );
    if (numbers.length === 0) return;
    const table = quoteText(tables[0]);
    await this.database.select(`
      SELECT setval(pg_get_serial_sequence(${table}, attname), id, false)
      FROM (VALUES ${numbers.map(([key, value]) => `(${quoteText(key)}, ${value}::int8)`).join()}) AS given(key, id)
      JOIN pg_attribute ON attrelid = ${table}::regclass AND attname = key`);
  }
}
