// The databases that the config's `databaseUrl` names.
import type { Config } from '../../config/config';
import type { NamedDatabase } from '../../database/client-login';
import type { Copy } from '../../database/template/copy';
import { declareDatabase } from '../../database/template/declared';
import { databaseSettings, hasDatabaseSettings } from '../../database/template/settings';
import { databaseAtUrl } from '../../database/url';
import { realmState } from '../../support/realm-state';
import { copyAt, useNamedDatabases } from '../named-databases';
import type { OrmDatabase } from '../orm';
import { migrate } from './migrations';
import { readDatabaseUrls } from './urls';

const state = realmState('database-urls', () => ({ named: [] as NamedDatabase[] }));

export async function declareUrls(): Promise<OrmDatabase[]> {
  const copies = new Set<Copy>();
  for (const { target, login } of state.named)
    copies.add(await declareDatabase('`databaseUrl`', target, login));
  return [...copies].map((copy) => ({
    copy,
    modelCount: 0,
    migrate: (tools, folder) => migrate(copy, tools, folder!),
  }));
}

export async function useDatabaseUrls(config: Config, root: string): Promise<void> {
  state.named = await readDatabaseUrls(config, root);
  await useNamedDatabases('`databaseUrl`', state.named, root);
}

/** Nothing for a URL that is not one of the project's. */
export function copyAtUrl(url: string): Copy | undefined {
  if (!hasDatabaseSettings()) return undefined;
  return copyAt(databaseAtUrl(url, databaseSettings().site.root).target);
}
