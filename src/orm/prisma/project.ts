// The project's Prisma databases, for the preparing process and for a script.
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { declareDatabase } from '../../database/template/declared';
import { FactoryError } from '../../support/factory-error';
import { useNamedDatabases } from '../named-databases';
import type { OrmDatabase } from '../orm';
import { projectRoot } from '../project-packages';
import { clients, type Found } from './found';
import { migrate, migrationsIn } from './migrations';
import { modelsIn, type Schema } from './read-schema';
import { findSchemaFiles, type SchemaFiles } from './schema-files';

/** Nothing where a client's schema lies outside the project. */
export const filesOf = new WeakMap<Found, SchemaFiles | undefined>();

const shown = (file: string): string =>
  path.relative(projectRoot(), file).replaceAll(path.sep, '/');

/** What a client depends on, in no order. Its indexes are no matter to it. */
function outlineOf(schema: Schema): Map<string, unknown> {
  const blocks = schema.filter(({ kind }) => ['model', 'view', 'enum'].includes(kind));
  return new Map(
    blocks.map(({ name, members, attributes: { id, map, schema, ignore } }) => [
      name,
      { id, map, schema, ignore, members: new Map(members.map((each) => [each.name, each])) },
    ]),
  );
}

function refuseStale({ blocks }: Found, files: SchemaFiles): void {
  const [generated, written] = [blocks, files.blocks].map(outlineOf);
  const changed = [...new Set([...written.keys(), ...generated.keys()])].filter(
    (name) => !isDeepStrictEqual(written.get(name), generated.get(name)),
  );
  if (changed.length === 0) return;
  throw new FactoryError(
    `The Prisma client is stale: it differs from ${shown(files.place)} in ` +
      `${changed.slice(0, 5).join(', ')}. Run \`prisma generate\`.`,
  );
}

export async function afterModels(root: string): Promise<string[]> {
  await useNamedDatabases('Prisma', clients(), root);
  return [];
}

/** Only Prisma's schema engine can write the tables of a schema, and that is a download. */
function refuseSync(files: SchemaFiles | undefined): never {
  const place = files ? shown(files.place) : 'prisma/schema.prisma';
  const watch = place.endsWith('.prisma') ? place : `${place}/**/*.prisma`;
  throw new FactoryError(
    "No migrations of Prisma's were found to make the tables. In factory-jest.config, set\n\n" +
      `  schema: { command: 'prisma db push', watch: ${JSON.stringify(watch)} }\n\n` +
      "or, if there are migrations, `schema: { migrations: 'their folder' }`.",
  );
}

export async function databases(): Promise<OrmDatabase[]> {
  const described: OrmDatabase[] = [];
  for (const found of clients()) {
    const files = await findSchemaFiles(projectRoot(), found.blocks);
    if (files) refuseStale(found, files);
    filesOf.set(found, files);
    described.push({
      copy: await declareDatabase('Prisma', found.target, found.login),
      client: found.client,
      modelCount: modelsIn(found.blocks).length,
      hasMigrations: files !== undefined && migrationsIn(files.migrations).length > 0,
      migrate: (tools, folder = files!.migrations) => migrate(found, tools, folder),
      sync: async () => refuseSync(files),
    });
  }
  return described;
}
