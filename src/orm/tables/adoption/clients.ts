// The modules that make a query builder or a pool, and how to see which database one of those has.
import fs from 'node:fs';
import { dottedName, nodesOf, readSource } from '../../../support/syntax-tree';
import type { ClientSearch, ProjectSources } from '../../adoption';
import { readSourceFacts } from '../../model-source';
import { findKnexfile } from './schema';

export const PACKAGES = [
  'knex',
  'kysely',
  'pg',
  'postgres',
  'mysql2',
  'mariadb',
  'sqlite3',
  'better-sqlite3',
];

const CONSTRUCTOR = /(^|\.)(Kysely|Pool|Client|Database|SQLite|Sqlite)$/;
const FUNCTION = /(^|\.)([kK]nex|postgres|createPool|createConnection)$/;
const CAMEL_CASE = /\bnew CamelCasePlugin\b|\bknexSnakeCaseMappers\(|\bpostgres\.(camel|toCamel)\b/;
const FEW = 4;

function makesClient(file: string): boolean {
  return nodesOf(readSource(file)).some((node) => {
    if (node.type !== 'NewExpression' && node.type !== 'CallExpression') return false;
    const pattern = node.type === 'NewExpression' ? CONSTRUCTOR : FUNCTION;
    // The second is as in `require('knex')(config)`.
    return pattern.test(dottedName(node.callee)) || node.callee.type === 'CallExpression';
  });
}

function modules(project: ProjectSources): string[] {
  const makers = project.loadable
    .filter((file) => project.imports(file, PACKAGES) && makesClient(file))
    .filter(
      (file) =>
        readSourceFacts(file).exports && !/migrat|seed/i.test(file.slice(project.root.length)),
    )
    .sort((one, other) => one.length - other.length);
  return [...new Set([findKnexfile(project) ?? [], makers.slice(0, FEW)].flat())];
}

interface Client {
  raw?(sql: string): unknown;
  unsafe?(sql: string): unknown;
  promise?(): Client;
  getConnection?: unknown;
  connect?: unknown;
  query?(sql: string): unknown;
  introspection?: { getSchemas(): unknown };
}

/** Has a client send a query that reads nothing of the project's, so that it logs in. */
async function logIn(value: unknown): Promise<unknown> {
  const client = Object(value) as Client;
  if (client.introspection) return client.introspection.getSchemas();
  if (client.raw && 'queryBuilder' in client) return client.raw('SELECT 1');
  if (client.unsafe) return client.unsafe('SELECT 1');
  // An application's own `query` may do more than a pool's.
  if (client.connect || client.getConnection)
    return (client.promise?.() ?? client).query?.('SELECT 1');
}

export const clients: ClientSearch = {
  modules,
  logIn,
  tables: (project) =>
    project.modules.some((file) => CAMEL_CASE.test(fs.readFileSync(file, 'utf8')))
      ? { camelCase: true }
      : undefined,
};
