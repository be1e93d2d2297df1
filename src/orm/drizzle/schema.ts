// Makes a template's tables, from the project's migrations or from its tables.
import fs from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';
import { failedStep, step } from '../../database/template/failed-step';
import type { Values } from '../../factory/adapter';
import { FactoryError } from '../../support/factory-error';
import { hasPackage, loadPackage } from '../project-packages';
import type { KitConfig } from './config';
import { found, tablesOf, type Client } from './found';
import { columnsOf, isTable, namesOf } from './internals';

type Method = (...args: unknown[]) => Promise<unknown>;

const JOURNAL = 'meta/_journal.json';
const BREAKPOINT = '--> statement-breakpoint';

/** In order. Up to 0.45 a journal lists them, and from 1.0 on each has a folder. */
export function migrationsIn(folder: string): string[] {
  const journal = path.join(folder, JOURNAL);
  if (!fs.existsSync(journal))
    return globSync('*/migration.sql', { cwd: folder, absolute: true }).sort();
  const { entries } = JSON.parse(textOf(journal)) as { entries: { tag: string }[] };
  return entries.map(({ tag }) => path.join(folder, `${tag}.sql`));
}

const textOf = (file: string): string => new TextDecoder().decode(fs.readFileSync(file));

async function execute({ db, target }: Client, name: string, statements: string[]): Promise<void> {
  const { sql } = loadPackage<{ sql: { raw(text: string): unknown } }>('drizzle-orm');
  const send = Reflect.get(db, target.dialect === 'sqlite' ? 'run' : 'execute') as Method;
  for (const text of statements.filter((each) => each.trim())) {
    try {
      await send.call(db, sql.raw(text));
    } catch (error) {
      throw failedStep(name, (error as Error).cause ?? error, { sql: text.trim() });
    }
  }
}

/** Through Drizzle's own migrator, so that an application which migrates as it starts finds it done. */
export async function migrate(client: Client, config: KitConfig, folder: string): Promise<void> {
  const files = migrationsIn(folder);
  if (files.length === 0) {
    throw new FactoryError(
      `${folder} has no migrations of Drizzle's. Run \`drizzle-kit generate\`.`,
    );
  }
  const readsJournal = client.db._.relations === undefined;
  if (readsJournal !== fs.existsSync(path.join(folder, JOURNAL))) {
    // It knows only the layout of its own version.
    for (const file of files)
      await execute(client, path.relative(folder, file), textOf(file).split(BREAKPOINT));
    return;
  }
  const migrator = loadPackage<{ migrate: Method }>(`drizzle-orm/${client.folder}/migrator`);
  const { table: migrationsTable, schema: migrationsSchema } = config.migrations ?? {};
  try {
    await migrator.migrate(client.db, {
      migrationsFolder: folder,
      migrationsTable,
      migrationsSchema,
    });
  } catch (error) {
    const { cause = error, query: sql } = error as { cause?: unknown; query?: string };
    const file = sql ? files.find((each) => textOf(each).includes(sql.trim())) : undefined;
    throw failedStep(`Drizzle's migration ${path.relative(folder, file ?? folder)}`.trim(), cause, {
      sql,
    });
  }
}

/** The tables, with their enums and whatever else their modules export. */
function partsOf(client: Client): Values {
  const tables = tablesOf(client).map(({ table }) => table);
  const beside = [...found.modules.values()].flatMap((exports) => Object.values(exports));
  const enums = tables
    .flatMap((table) => Object.values(columnsOf(table)))
    .flatMap((column) => (column.baseColumn ?? column).enum ?? []);
  const isPart = (value: unknown): boolean => !isTable(value) && value !== client.db;
  return { ...[...new Set([...tables, ...enums, ...beside.filter(isPart)])] } as unknown as Values;
}

/** Drizzle gives no other sign of which casing it was told. */
function casingOf({ db }: Client): string | undefined {
  const spelt = db.dialect.casing?.convert('aB_c');
  return { a_b_c: 'snake_case', aBC: 'camelCase' }[spelt ?? ''];
}

async function statementsOf(client: Client, config: KitConfig): Promise<string[]> {
  const { dialect } = client.target;
  if (hasPackage('drizzle-kit/api') || dialect === 'postgres') {
    const api = loadPackage<Record<string, Method>>(
      hasPackage('drizzle-kit/api') ? 'drizzle-kit/api' : 'drizzle-kit/api-postgres',
    );
    const infix = { postgres: '', sqlite: 'SQLite', mysql: 'MySQL', mariadb: 'MySQL' }[dialect];
    const options = [undefined, ...(dialect === 'postgres' ? [undefined] : []), casingOf(client)];
    const snapshot = (parts: Values): Promise<unknown> =>
      api[`generate${infix}DrizzleJson`](parts, ...options);
    return api[`generate${infix}Migration`](
      await snapshot({}),
      await snapshot(partsOf(client)),
    ) as never;
  }
  // For the other databases, 1.0 reads the tables only from files.
  if (!config.file) throw new Error('It needs a drizzle.config.ts that names the `schema`.');
  const { exportSql } = loadPackage<{ exportSql: Method }>('drizzle-kit/cli');
  // It would take the config's own paths from the working directory, which may be another package's.
  const { statements, error } = (await exportSql({
    dialect: dialect === 'sqlite' ? dialect : 'mysql',
    schema: config.schemaFiles.map((file) => path.relative('.', file).split(path.sep).join('/')),
  })) as Values;
  if (!statements) throw new Error(JSON.stringify(error));
  return statements as string[];
}

export async function sync(client: Client, config: KitConfig): Promise<void> {
  if (!hasPackage('drizzle-kit')) {
    throw new FactoryError(
      "The project has no migrations of Drizzle's, so its tables are made by drizzle-kit. Run `npm " +
        'install --save-dev drizzle-kit`, or set `schema` in factory-jest.config.',
    );
  }
  const name = 'Making the tables with drizzle-kit';
  const statements = await step(name, () => statementsOf(client, config));
  // A table may be in a schema that no module exports.
  const schemas = new Set(tablesOf(client).flatMap(({ table }) => namesOf(table).schema ?? []));
  const missing = [...schemas]
    .map((schema) => `CREATE SCHEMA "${schema}"`)
    .filter(
      (sql) =>
        client.target.dialect === 'postgres' && !statements.some((each) => each.startsWith(sql)),
    );
  await execute(client, name, [...missing, ...statements]);
}
