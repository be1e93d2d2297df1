import { AdminConnection, cannotConnect } from '../drivers/admin-connection';
import type { Answer } from '../drivers/kept-connection';
import type { Login } from '../store/types';
import type { MysqlDriver } from './driver';
import { connectThrough } from './drivers';

/** Rows keep a key of 0, and go in whatever mode they were first stored under. */
export const COPY_MODE = 'NO_AUTO_VALUE_ON_ZERO';

// Under READ COMMITTED, INSERT ... SELECT neither takes nor waits for row locks on its source.
const SETUP = [
  `SET foreign_key_checks = 0, sql_mode = '${COPY_MODE}', time_zone = '+00:00', autocommit = 1,
     wait_timeout = 2000000, lock_wait_timeout = 30`,
  'SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED',
];

/** The drivers differ in the types that they give, down to buffers for text. */
function asText({ rows, changed }: Answer): Answer {
  const textOf = (row: object) =>
    Object.fromEntries(Object.entries(row).map(([key, value]) => [key, String(value ?? '')]));
  return { rows: rows.map(textOf), changed };
}

/** A session with no foreign key checks, which takes several statements at once. */
export function connectToMysql(
  dialect: MysqlDriver,
  driver: object,
  login: Login,
  database?: string,
): AdminConnection {
  const options = { ...login.options, database, multipleStatements: true };
  return new AdminConnection(async (lost) => {
    const opened = await connectThrough(driver, options, false, lost).catch((error: unknown) => {
      throw cannotConnect(dialect === 'mysql' ? 'MySQL' : 'MariaDB', login, error);
    });
    await opened.query(SETUP.join(';'));
    return { ...opened, query: (sql, values) => opened.query(sql, values).then(asText) };
  });
}
