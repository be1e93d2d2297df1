import type { OrmListing } from '../orm';
import { isClient } from './internals';

export const prisma: OrmListing = {
  title: 'Prisma',
  isClient,
  errors: () => (require(require.resolve('./errors')) as typeof import('./errors')).errors,
  adoption: () => (require(require.resolve('./adoption')) as typeof import('./adoption')).adoption,
  load: () => (require(require.resolve('./index')) as typeof import('./index')).orm,
};
