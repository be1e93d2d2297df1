import { createRequire } from 'node:module';
import { built } from './stage.mjs';

/** Tells the copy of each statement that the instance sends, as its router would. */
export function watch(sequelize) {
  const { parseSql } = createRequire(import.meta.url)(`${built}/database/sql/parse`);
  const { changes, dialect } = sequelize.copy;
  changes.isWatched = true;
  const query = sequelize.query.bind(sequelize);
  sequelize.query = (sql, options) => {
    changes.noteStatement(parseSql(sql.query ?? sql, dialect.syntax));
    return query(sql, options);
  };
  return sequelize;
}
