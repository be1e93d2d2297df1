// Which catalogue goes with which Sequelize instance.
import type { Sequelize } from 'sequelize';
import type { Catalogue } from '../../../database/catalogue/catalogue';
import { copies } from '../../../database/template/copies';
import { realmState } from '../../../support/realm-state';
import { catalogues, databaseAt } from '../../databases';
import { instancesOn } from './redirect';

export { catalogues };

const given = realmState('catalogues', () => new WeakMap<Sequelize, Catalogue>());

/** For an instance that no runner has redirected. */
export function useCatalogue(sequelize: Sequelize, catalogue: Catalogue): void {
  given.set(sequelize, catalogue);
  catalogues.revision++;
}

export function catalogueOf(sequelize: Sequelize): Catalogue | undefined {
  const copy = copies.find((each) => instancesOn(each).includes(sequelize));
  return (copy && databaseAt(copy.target).catalogue()) ?? given.get(sequelize);
}
