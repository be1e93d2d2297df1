import { AdminConnection, cannotConnect, codeOf } from '../drivers/admin-connection';
import type { DriverConnection } from '../drivers/kept-connection';
import type { Login } from '../store/types';
import { postgresDriver } from './drivers';
import type { Options } from './drivers/driver';

/** The database is missing, closed, or not open to this role. */
const NOT_THIS_DATABASE = /^(3D000|42501|55000|28000)$/;

type Settings = Record<string, string>;

const NO_TIMEOUTS = { statement_timeout: '0', idle_session_timeout: '0', transaction_timeout: '0' };

async function connect(
  driver: object,
  options: Options,
  settings: Settings,
  lost: () => void,
): Promise<DriverConnection> {
  const named = { ...options, application_name: 'factory-jest' };
  const opened = await postgresDriver(driver).connect(named, true, lost);
  // An older server lacks some of them.
  await opened.query(
    `SELECT set_config(key, value, false) FROM json_each_text($1::text::json)
     WHERE current_setting(key, true) IS NOT NULL`,
    [JSON.stringify({ ...NO_TIMEOUTS, ...settings })],
  );
  return opened;
}

/** A session on the first of `databases` that lets the role in. */
export function connectToPostgres(
  driver: object,
  login: Login,
  databases: string[],
  settings: Settings = {},
): AdminConnection {
  return new AdminConnection(async (lost) => {
    let refusal: unknown;
    for (const database of databases) {
      let opened: DriverConnection | undefined;
      try {
        opened = await connect(
          driver,
          { ...login.options, database },
          settings,
          () => opened && lost(),
        );
        return opened;
      } catch (error) {
        refusal ??= error;
        if (!NOT_THIS_DATABASE.test(codeOf(error))) break;
      }
    }
    throw cannotConnect('PostgreSQL', login, refusal);
  });
}
