import type { Sequelize } from 'sequelize';
import type { Dialect } from '../../database/dialect';
import { dialectNamed } from '../../database/dialects';
import { databaseAt } from '../../database/sqlite/files';
import { serverAt } from '../../database/template/target';
import type { Target } from '../../database/template/types';
import { internalsOf, writerConfig } from './internals';

export function dialectOf(sequelize: Sequelize): Dialect {
  return dialectNamed(sequelize.getDialect());
}

/** The database that an instance is configured for. */
export function targetOf(sequelize: Sequelize): Target {
  const { name: dialect, hasServer } = dialectOf(sequelize);
  if (!hasServer) {
    const { storage, host } = internalsOf(sequelize).options;
    return { dialect, server: '', database: databaseAt(storage ?? host) };
  }
  const { host, port, database } = writerConfig(sequelize);
  return { dialect, server: serverAt(host, port), database: database ?? '' };
}
