// Reads what tables hold, to tell whether it has changed.
import type { AdminConnection } from '../../drivers/admin-connection';
import { counterIn, type Definitions } from '../definitions';
import { quote } from '../syntax';

export interface Contents {
  /** Changes with the rows, whatever their order. */
  digest: string;
  count: number;
  counter: string | undefined;
}

/** The digest of a table with no rows. */
export const EMPTY = '0';
/** That of a table whose rows were not read. It is no other's. */
const UNREAD = '?';

/** `CHECKSUM TABLE` will not do: it adds up CRCs, which two rows that swap a value can leave equal. */
export async function readContents(
  connection: AdminConnection,
  { database, tables }: Definitions,
  names: string[] = [...tables.keys()],
  isUnread: (name: string) => boolean = () => false,
): Promise<Map<string, Contents>> {
  if (names.length === 0) return new Map();
  const script = names.flatMap((name) => {
    const { values, sql } = tables.get(name)!;
    const table = `${quote(database)}.${quote(name)}`;
    const hash = `CAST(CONV(LEFT(SHA2(CONCAT_WS(',', ${values}), 224), 15), 16, 10) AS UNSIGNED)`;
    const history = isVersioned(sql) ? 'FOR SYSTEM_TIME ALL' : '';
    return [
      isUnread(name)
        ? `SELECT '${UNREAD}' AS digest, 0 AS count`
        : `SELECT CAST(COALESCE(SUM(${hash}), 0) AS CHAR) AS digest, COUNT(*) AS count FROM ${table} ${history}`,
      `SHOW CREATE TABLE ${table}`,
    ];
  });
  const rows = await connection.query(script.join(';'));
  return new Map(
    names.map((name, at) => [
      name,
      {
        digest: rows[2 * at].digest,
        count: +rows[2 * at].count,
        counter: counterIn(rows[2 * at + 1]['Create Table']),
      },
    ]),
  );
}

export const isVersioned = (sql: string): boolean => /^\) .*WITH SYSTEM VERSIONING/m.test(sql);
export const isSequence = (sql: string): boolean => /^\) .*\bSEQUENCE=1/m.test(sql);
