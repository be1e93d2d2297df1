// The project's Drizzle databases, for the preparing process and for a script.
import { declareDatabase } from '../../database/template/declared';
import { FactoryError } from '../../support/factory-error';
import { useNamedDatabases } from '../named-databases';
import type { OrmDatabase } from '../orm';
import { kitRoot, readKitConfig, type KitConfig } from './config';
import { found, tablesOf } from './found';
import { migrate, migrationsIn, sync } from './schema';

let config: KitConfig;

/** Gives the modules of the schema, which the database need not have been told of. */
export async function afterModels(root: string, loadedFiles: () => string[]): Promise<string[]> {
  await useNamedDatabases('Drizzle', [...found.clients.values()], root);
  config = await readKitConfig(kitRoot(root, loadedFiles));
  return config.schemaFiles;
}

export async function databases(): Promise<OrmDatabase[]> {
  if (found.clients.size === 0) {
    throw new FactoryError(
      "`models` leads to Drizzle's tables, but to no database. Add the module that exports what " +
        '`drizzle()` returns, or a function that returns it.',
    );
  }
  const all = [...found.clients.values()].map((client) => ({
    client,
    count: tablesOf(client).length,
  }));
  const main = all.toSorted((one, other) => other.count - one.count)[0].client;
  const described: OrmDatabase[] = [];
  for (const { client, count } of all) {
    described.push({
      copy: await declareDatabase('Drizzle', client.target, client.login),
      client: client.db,
      modelCount: count,
      hasMigrations: client === main && migrationsIn(config.out).length > 0,
      migrate: (_tools, folder = config.out) => migrate(client, config, folder),
      sync: count > 0 ? () => sync(client, config) : undefined,
    });
  }
  return described;
}
