// Makes a template's tables from the project's migration.sql files, which needs none of Prisma's engines.
import { createHash, randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';
import { dialectNamed } from '../../database/dialects';
import { FactoryError } from '../../support/factory-error';
import type { StepTools } from '../orm';
import type { Found } from './found';

/** In Prisma's order, which is that of the folders' names. */
export function migrationsIn(folder: string): string[] {
  return globSync('*/migration.sql', { cwd: folder })
    .map((file) => path.dirname(file))
    .sort()
    .map((name) => path.join(folder, name, 'migration.sql'));
}

/** Migrations read and mend this table, and `prisma migrate deploy` in a test's setup finds them done. */
const logTable = (time: string): string => `CREATE TABLE IF NOT EXISTS _prisma_migrations (
  id VARCHAR(36) PRIMARY KEY NOT NULL, checksum VARCHAR(64) NOT NULL, finished_at ${time},
  migration_name VARCHAR(255) NOT NULL, logs TEXT, rolled_back_at ${time},
  started_at ${time} NOT NULL DEFAULT CURRENT_TIMESTAMP, applied_steps_count INTEGER NOT NULL DEFAULT 0)`;

function logEntry(file: string, backslash: string): string {
  const checksum = createHash('sha256').update(fs.readFileSync(file)).digest('hex');
  const name = path.basename(path.dirname(file)).replaceAll("'", "''").replaceAll('\\', backslash);
  return `('${randomUUID()}', '${checksum}', '${name}', CURRENT_TIMESTAMP, 1)`;
}

export async function migrate(
  { target, schema }: Found,
  tools: StepTools,
  folder: string,
): Promise<void> {
  const files = migrationsIn(folder);
  if (files.length === 0) {
    throw new FactoryError(`${folder} has no migrations of Prisma's. Run \`prisma migrate dev\`.`);
  }
  const quoted = schema && dialectNamed(target.dialect).quote(schema);
  const first = quoted
    ? [`CREATE SCHEMA IF NOT EXISTS ${quoted}`, `SET search_path = ${quoted}`]
    : [];
  const time = target.dialect === 'postgres' ? 'TIMESTAMPTZ' : 'DATETIME';
  await tools.runSql([...first, logTable(time)]);
  await tools.runSqlFiles(files, first);
  const entries = files.map((file) => logEntry(file, target.dialect === 'mysql' ? '\\\\' : '\\'));
  await tools.runSql([
    ...first,
    'INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count) ' +
      `VALUES ${entries}`,
  ]);
}
