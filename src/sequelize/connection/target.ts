import type { Sequelize } from 'sequelize';
import type { Dialect } from '../../database/dialect';
import { dialectNamed } from '../../database/dialects';
import { serverAt } from '../../database/template/target';
import type { Target } from '../../database/template/types';
import { internalsOf, writerConfig } from './internals';

export function dialectOf(sequelize: Sequelize): Dialect {
  return dialectNamed(sequelize.getDialect());
}

/** The database that an instance is configured for. */
export function targetOf(sequelize: Sequelize): Target {
  const { name: dialect, fileAt } = dialectOf(sequelize);
  if (fileAt) {
    const { storage, host } = internalsOf(sequelize).options;
    return { dialect, server: '', database: fileAt(storage ?? host) };
  }
  const { host, port, database } = writerConfig(sequelize);
  return { dialect, server: serverAt(host, port), database: database ?? '' };
}
