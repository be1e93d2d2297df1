// Which catalogue goes with which Sequelize instance.
import type { Sequelize } from 'sequelize';
import type { Catalogue } from '../../../database/catalogue/catalogue';
import { catalogueFile, loadCatalogue } from '../../../database/catalogue/files';
import { copies } from '../../../database/template/copies';
import type { Copy } from '../../../database/template/copy';
import { databaseSettings } from '../../../database/template/settings';
import { templateFor } from '../../../database/template/target';
import { realmState } from '../../../support/realm-state';
import { instancesOn } from './redirect';

const given = realmState('catalogues', () => new WeakMap<Sequelize, Catalogue>());

/** Rises when any instance's catalogue may have changed. */
export const catalogues = realmState('catalogue-revision', () => ({ revision: 0 }));

/** For an instance that no runner has redirected. */
export function useCatalogue(sequelize: Sequelize, catalogue: Catalogue): void {
  given.set(sequelize, catalogue);
  catalogues.revision++;
}

export function catalogueFileOf({ building, shared, target }: Copy): string | undefined {
  const { site, templates } = databaseSettings();
  const of = shared ? target : (building ?? templateFor(target, templates)?.name);
  return of && catalogueFile(site, of);
}

export function catalogueOf(sequelize: Sequelize): Catalogue | undefined {
  const copy = copies.find((each) => instancesOn(each).includes(sequelize));
  const file = copy && catalogueFileOf(copy);
  return file ? loadCatalogue(file) : given.get(sequelize);
}
