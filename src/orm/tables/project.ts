// The databases that the config's `databaseUrl` names.
import type { Config } from '../../config/config';
import { readWithKeys } from '../../database/catalogue/existing-rows';
import { dialectNamed } from '../../database/dialects';
import { findDriver, loadDriver } from '../../database/drivers/find-driver';
import { copyFor, knownTargets } from '../../database/template/copies';
import type { Copy } from '../../database/template/copy';
import { declareDatabase } from '../../database/template/declared';
import { step } from '../../database/template/failed-step';
import { inSession } from '../../database/template/session';
import { databaseSettings, hasDatabaseSettings } from '../../database/template/settings';
import { describeTarget, isCalled } from '../../database/template/target';
import { databaseAtUrl } from '../../database/url';
import { realmState } from '../../support/realm-state';
import { useDatabases, type KnownDatabase } from '../databases';
import type { OrmDatabase } from '../orm';
import { readDatabaseUrls, type NamedDatabase } from './urls';

const state = realmState('database-urls', () => ({ named: [] as NamedDatabase[] }));

export async function declareUrls(): Promise<OrmDatabase[]> {
  const copies = new Set<Copy>();
  for (const { target, login } of state.named)
    copies.add(await declareDatabase('`databaseUrl`', target, login));
  return [...copies].map((copy) => ({ copy, modelCount: 0 }));
}

/** A script has no template, so the catalogue is that of the database itself. */
async function readInPlace({ target, login }: NamedDatabase, root: string): Promise<KnownDatabase> {
  const dialect = dialectNamed(target.dialect);
  const access = { driver: loadDriver(findDriver(dialect, [root])), login };
  const catalogue = await step(`Reading the tables of ${describeTarget(target)}`, () =>
    inSession(dialect, access, login.database, ({ query }) =>
      readWithKeys(query, dialect.catalogueReader()),
    ),
  );
  return { target, dialect, catalogue: () => catalogue, access: async () => access };
}

export async function useDatabaseUrls(config: Config, root: string): Promise<void> {
  state.named = await readDatabaseUrls(config, root);
  // A module may connect as it loads.
  if (hasDatabaseSettings()) await declareUrls();
  else if (state.named.length > 0)
    useDatabases(await Promise.all(state.named.map((named) => readInPlace(named, root))));
}

/** Nothing for a URL that is not one of the project's. */
export function copyAtUrl(url: string): Copy | undefined {
  if (!hasDatabaseSettings()) return undefined;
  const { target } = databaseAtUrl(url, databaseSettings().site.root);
  const alike = knownTargets().filter((known) => isCalled(known, target.database));
  const found = alike.find(({ server }) => server === target.server) ?? alike[0];
  return found && copyFor(found);
}
