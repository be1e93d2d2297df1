// The config is read after the runner's setup files, which may set the variables that it needs. But
// a setup file that connects has set them, and would wait in vain to hear whose database that is.
import type { Config } from '../../config/config';
import { setDatabaseMode } from '../../database/template/guard';
import { orms } from '../../orm/orms';
import { realmState } from '../../support/realm-state';
import { loadConfig } from '../autoload';
import { startGuard } from '../guard';
import { findConfigFile } from '../root';
import type { Loader } from '../session';

const slot = realmState<{ reading?: Promise<Config> }>('config', () => ({}));

async function read(root: string, loader: Loader): Promise<Config> {
  startGuard();
  const config = await loadConfig(findConfigFile(root), loader);
  setDatabaseMode(config);
  for (const orm of orms()) await orm.configure?.(config, root);
  return config;
}

/** Reads it once, and makes the databases that it names known. */
export function readConfig(root: string, loader: Loader): Promise<Config> {
  return (slot.reading ??= read(root, loader));
}
