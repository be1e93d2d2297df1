import type { OrmListing } from '../orm';
import { isClient } from './internals';

export const prisma: OrmListing = {
  title: 'Prisma',
  isClient,
  // It gathers the calls of `findUnique`, and those in `$transaction([...])`, until the next tick.
  tickingFiles: /[\\/]runtime[\\/]client\.m?js/,
  isClientProvider: (token, maker) =>
    /^(Symbol\()?_?prisma_?(client|service)?\)?$/i.test(token) ||
    '$queryRawUnsafe' in Object(Object(maker).prototype),
  errors: () => (require(require.resolve('./errors')) as typeof import('./errors')).errors,
  adoption: () => (require(require.resolve('./adoption')) as typeof import('./adoption')).adoption,
  load: () => (require(require.resolve('./index')) as typeof import('./index')).orm,
};
