// The databases, and the parts of a schema, that the project's modules have exported.
import { databaseOfClient, type NamedDatabase } from '../../database/client-login';
import { describeTarget, isSameTarget } from '../../database/template/target';
import type { Values } from '../../factory/adapter';
import { FactoryError } from '../../support/factory-error';
import { realmState } from '../../support/realm-state';
import {
  entityKindOf,
  identityOf,
  isDatabase,
  isTable,
  schemaOf,
  sessions,
  type Database,
  type Table,
} from './internals';

export interface Client extends NamedDatabase {
  db: Database;
  /** Drizzle's folder for its driver. */
  folder: string;
}

export const found = realmState('drizzle', () => ({
  /** The latest for each database. */
  clients: new Map<string, Client>(),
  /** Each table with the name of its export, by its identity. */
  tables: new Map<string, { name: string; table: Table }>(),
  /** The modules that export tables, and beside them enums, views and the like. */
  modules: new Map<unknown, Values>(),
  revision: 0,
}));

function clientOf(db: Database): Client {
  const kind = entityKindOf(db.session)!;
  const session = sessions[kind];
  if (!session) {
    throw new FactoryError(
      `This Drizzle database uses ${kind.replace(/Session$/, '')}, whose connections factory-jest ` +
        'can neither redirect nor undo. In tests, make it with drizzle-orm/node-postgres, ' +
        'postgres-js, mysql2 or better-sqlite3.',
    );
  }
  const named = databaseOfClient(session.driver, db.$client);
  if (!named.target.database) {
    throw new FactoryError(
      'This Drizzle database names no database to log in to. If its URL comes from a variable, set that.',
    );
  }
  const apart = db.$replicas
    ?.map(clientOf)
    .find(({ target }) => !isSameTarget(target, named.target));
  if (apart) {
    throw new FactoryError(
      `This Drizzle database reads from the replica ${describeTarget(apart.target)}, which would not ` +
        "have a test's rows. In tests, give each replica the address of the primary.",
    );
  }
  return { ...named, db, folder: session.folder };
}

export function noteTable(name: string, table: Table): void {
  const known = found.tables.get(identityOf(table));
  if (known?.table === table) return;
  found.tables.set(identityOf(table), { name: known?.name ?? name, table });
  found.revision++;
}

/** It is called for each table of a module, and reads the module once. */
function noteTables(holder: unknown): void {
  if (found.modules.has(holder)) return;
  const exported: Values = { ...Object(Object(holder).default), ...Object(holder) };
  found.modules.set(holder, exported);
  for (const [name, value] of Object.entries(exported)) if (isTable(value)) noteTable(name, value);
}

export function adopt(value: unknown, exported: unknown): void {
  if (!isDatabase(value)) return noteTables(exported);
  const isKnown = ({ db }: Client): unknown => db === value || db.$replicas?.includes(value);
  if ([...found.clients.values()].some(isKnown)) return;
  const client = clientOf(value);
  found.clients.set(JSON.stringify(client.target), client);
  found.revision++;
  noteTables(schemaOf(value));
}

/** The tables of a database's own schema, and those that no other database has in its. */
export function tablesOf(client: Client): { name: string; table: Table }[] {
  const has = ({ db }: Client): Set<string> =>
    new Set(Object.values(schemaOf(db)).filter(isTable).map(identityOf));
  const own = has(client);
  const others = [...found.clients.values()].filter((other) => other !== client).map(has);
  return [...found.tables]
    .filter(([identity]) => own.has(identity) || !others.some((other) => other.has(identity)))
    .map(([, each]) => each);
}
