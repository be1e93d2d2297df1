// The databases that Sequelize instances log in to, and how their tables are made.
import type { Sequelize } from 'sequelize';
import { copies } from '../../../database/template/copies';
import type { Copy } from '../../../database/template/copy';
import { step } from '../../../database/template/failed-step';
import { describeTarget } from '../../../database/template/target';
import type { OrmDatabase } from '../../orm';
import { migrate, runSeeders } from './migrations';
import { queryOn } from './read-catalogue';
import { instancesOn, settingsOn } from './redirect';

const BEFORE_SYNC =
  'The template is built before any hook runs. If the tables need an extension, a type or a ' +
  'function first, set `schema` in factory-jest.config to your migrations, or to a function that ' +
  'makes it and then calls sync().';

const modelCount = (sequelize: Sequelize): number => Object.keys(sequelize.models).length;

async function sync(copy: Copy): Promise<void> {
  const instances = instancesOn(copy).filter(modelCount);
  if (instances.length === 0) return;
  const schemas = instances
    .flatMap((sequelize) => Object.values(sequelize.models))
    .flatMap((model) => (model.getTableName() as { schema?: string }).schema ?? []);
  await (await copy.store()).prepareSync?.(copy.name(), [...new Set(schemas)]);
  await copy.disconnect();
  for (const sequelize of instances) {
    await step(
      `sync() of ${describeTarget(copy.target)}`,
      () => sequelize.sync({ force: false, alter: false, logging: false }),
      BEFORE_SYNC,
    );
  }
}

function databaseOn(copy: Copy): OrmDatabase {
  /** The instance with the most models, or the first made of those. */
  const main = instancesOn(copy).reduce((most, other) =>
    modelCount(other) > modelCount(most) ? other : most,
  );
  return {
    copy,
    client: main,
    modelCount: modelCount(main),
    settings: settingsOn(copy),
    sync: () => sync(copy),
    migrate: (tools, folder) => migrate(main, folder!, tools),
    runSeeders: (tools, folder) => runSeeders(main, folder, tools),
    // An empty pool that gets one statement at a time opens one connection.
    session: {
      query: queryOn(main),
      execute: (sql) => main.query(sql, { raw: true, logging: false }),
    },
  };
}

export function sequelizeDatabases(): OrmDatabase[] {
  return copies.filter((copy) => instancesOn(copy).length > 0).map(databaseOn);
}
