import type { OrmListing } from '../orm';

/** The tables that no model covers, and the databases that no ORM declares. */
export const tables: OrmListing = {
  title: 'the tables',
  isAlwaysInUse: true,
  adoption: () => (require(require.resolve('./adoption')) as typeof import('./adoption')).adoption,
  load: () => (require('./index') as typeof import('./index')).orm,
};
