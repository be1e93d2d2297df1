import type { Adoption } from '../../adoption';
import { clients, PACKAGES } from './clients';
import { schemaSources, seedSources, toolSources } from './schema';

export const adoption: Adoption = {
  packages: PACKAGES,
  programs: ['knex', 'kysely', 'node-pg-migrate', 'db-migrate'],
  clients,
  schemaSources,
  toolSources,
  seedSources,
  isReset: ({ name }) => /\.(truncate|migrate\.rollback)$/.test(name),
};
