import type { Dialect } from '../dialect';
import { flags } from '../store/flags';
import { postgresDriver } from './drivers';
import { PostgresEngine } from './engine';
import { PostgresStore } from './store';
import { quote, retarget, syntax } from './syntax';
import { wire } from './wire';

export const postgres: Dialect = {
  name: 'postgres',
  drivers: ['pg', 'postgres'],
  hasServer: true,
  syntax,
  inserts: {
    mostParameters: 4000,
    obstacles: `SELECT COUNT(*) AS obstacles FROM pg_class WHERE relname = :table AND (relhasrules
    OR EXISTS (SELECT 1 FROM pg_trigger WHERE tgrelid = pg_class.oid AND NOT tgisinternal))`,
    reports: 'rows',
    spendsIds: { lastSpent: 'SELECT pg_sequence_last_value(pg_get_serial_sequence($1, $2)) AS id' },
  },
  hasCaseSensitiveColumns: true,
  readsBigIntAsText: true,
  hasSchemas: true,
  quote,
  placeholder: (position) => `$${position}`,
  connect: ({ driver, login: { database, options } }, lost) =>
    postgresDriver(driver!).connect({ ...options, database }, false, lost),
  isLoginOption: (key) => key === 'ssl' || key === 'stream',
  retarget,
  catalogueReader: () => (require('./catalogue') as typeof import('./catalogue')).catalogueReader,
  wire: () => wire,
  locationOf: (_folder, name) => name,
  clientCommand: ({ login: { options } }, name) => [
    'psql',
    ...flags({ host: options.host, port: options.port, username: options.user }),
    name,
  ],
  vacate({ driver, login }, name) {
    const store = new PostgresStore(driver!, login);
    return store.evict(name).finally(() => store.close());
  },
  openStore: ({ driver, login }) => new PostgresStore(driver!, login),
  createEngine: (settings) => new PostgresEngine(settings),
};
