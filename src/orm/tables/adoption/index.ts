import type { Adoption } from '../../adoption';
import { schemaSources, seedSources, toolSources } from './schema';

export const adoption: Adoption = {
  packages: ['knex', 'kysely', 'pg', 'postgres', 'mysql2', 'mariadb', 'sqlite3', 'better-sqlite3'],
  programs: ['knex', 'kysely', 'node-pg-migrate', 'db-migrate'],
  schemaSources,
  toolSources,
  seedSources,
  isReset: ({ name }) => /\.(truncate|migrate\.rollback)$/.test(name),
};
