import { CONNECT_TIMEOUT_MS, type DriverConnection } from '../../drivers/kept-connection';
import { connectMariadb, type Mariadb } from './mariadb';
import { connectMysql2, type Mysql2 } from './mysql2';

/** Either driver reaches either server. With `binds`, values are sent apart from the statement. */
export function connectThrough(
  module: object,
  given: object,
  binds: boolean,
  lost: () => void,
): Promise<DriverConnection> {
  const options = { ...given, connectTimeout: CONNECT_TIMEOUT_MS };
  return 'escapeId' in module
    ? connectMysql2(module as unknown as Mysql2, options, binds, lost)
    : connectMariadb(module as Mariadb, options, binds, lost);
}
