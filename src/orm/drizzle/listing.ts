import type { OrmListing } from '../orm';
import { isDatabase, isTable } from './internals';

export const drizzle: OrmListing = {
  title: 'Drizzle',
  isClient: (value) => isTable(value) || isDatabase(value),
  adoption: () => (require(require.resolve('./adoption')) as typeof import('./adoption')).adoption,
  load: () => (require(require.resolve('./index')) as typeof import('./index')).orm,
};
