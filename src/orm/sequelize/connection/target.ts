import type { Sequelize } from 'sequelize';
import type { Dialect } from '../../../database/dialect';
import { dialectNamed } from '../../../database/dialects';
import { withVariables } from '../../../database/postgres/variables';
import { serverAt } from '../../../database/template/target';
import type { Login, Target } from '../../../database/store/types';
import { internalsOf, writerConfig, type ConnectionConfig } from './internals';

export function dialectOf(sequelize: Sequelize): Dialect {
  return dialectNamed(sequelize.getDialect());
}

/** The login that the driver makes of these settings. A password may still be a function. */
export function loginWith(sequelize: Sequelize, config: ConnectionConfig): Login {
  const { host, port, username, password, database, dialectOptions } = config;
  const { name: dialect, isLoginOption } = dialectOf(sequelize);
  const extra = Object.entries(dialectOptions ?? {}).filter(
    // A stream that is already open serves one connection.
    ([key, value]) => isLoginOption(key) && (key !== 'stream' || typeof value === 'function'),
  );
  const { database: name, ...options } = {
    host: host || undefined,
    port: Number(port),
    user: username ?? undefined,
    password: (password ?? undefined) as string | undefined,
    database,
    ...Object.fromEntries(extra),
  };
  const login = { database: name ?? '', options };
  return dialect === 'postgres' ? withVariables(login) : login;
}

/** The database that an instance's settings name. Hooks may give it others. */
export function targetOf(sequelize: Sequelize, hooked?: ConnectionConfig): Target {
  const { name: dialect, fileAt } = dialectOf(sequelize);
  if (fileAt) {
    const { storage, host } = internalsOf(sequelize).options;
    return { dialect, server: '', database: fileAt(storage ?? host) };
  }
  const { database, options } = loginWith(sequelize, hooked ?? writerConfig(sequelize));
  const host = typeof options.socketPath === 'string' ? options.socketPath : options.host;
  return { dialect, server: serverAt(host, options.port), database };
}
