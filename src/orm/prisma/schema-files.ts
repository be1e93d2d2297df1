// Finds the files of a schema and its migrations, as Prisma's own command would.
import fs from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';
import { linkedPackages, requireFrom } from '../../database/drivers/find-driver';
import { step } from '../../database/template/failed-step';
import { modelsIn, readSchema, textOf, type Schema } from './read-schema';

export interface SchemaFiles {
  /** A file, or a folder of them. */
  place: string;
  blocks: Schema;
  /** The folder of the migrations, which may not exist. */
  migrations: string;
  /** The module that each generator of a client writes, where it has an `output`. */
  outputs: string[];
}

interface PrismaConfig {
  schema?: string;
  migrations?: { path?: string };
}

const CONFIGS = ['prisma.config', '.config/prisma'].flatMap((name) =>
  ['js', 'ts', 'mjs', 'cjs', 'mts', 'cts'].map((extension) => `${name}.${extension}`),
);
const USUAL = ['prisma/schema.prisma', 'schema.prisma', 'prisma/schema'];

const contentOf = (file: string): string => new TextDecoder().decode(fs.readFileSync(file));

/** Its `env()` would throw for a variable that only Prisma's command needs, and only paths are read here. */
const helpers = {
  defineConfig: (config: object) => config,
  env: (name: string) => process.env[name] ?? '',
};

async function loadConfig(file: string): Promise<PrismaConfig> {
  const { createJiti } = requireFrom(__filename)('jiti') as typeof import('jiti');
  const virtualModules = { 'prisma/config': helpers, '@prisma/config': helpers };
  const jiti = createJiti(file, { moduleCache: false, tryNative: false, virtualModules });
  // It usually loads .env, whose values the tests may not be meant to have.
  const { env } = requireFrom(__filename)('node:process') as NodeJS.Process;
  const before = new Set(Object.keys(env));
  try {
    return await step(`Loading ${path.basename(file)}`, () =>
      jiti.import<object>(file, { default: true }),
    );
  } finally {
    for (const name of Object.keys(env)) if (!before.has(name)) delete env[name];
  }
}

export function readSchemaAt(place: string): SchemaFiles {
  const files = fs.statSync(place).isDirectory()
    ? globSync('**/*.prisma', { cwd: place, absolute: true }).sort()
    : [place];
  const parts = files.map((file) => ({ file, blocks: readSchema(contentOf(file)) }));
  const main = parts.find(({ blocks }) => blocks.some(({ kind }) => kind === 'datasource'));
  const outputs = parts.flatMap(({ file, blocks }) =>
    blocks.flatMap(({ settings }) => {
      const [provider, output] = [settings.provider, settings.output].map(textOf);
      const main = { 'prisma-client': 'client.ts', 'prisma-client-js': 'index.js' }[provider ?? ''];
      return main && output ? path.resolve(file, '..', output, main) : [];
    }),
  );
  const migrations = path.resolve(main?.file ?? place, '../migrations');
  return { place, blocks: parts.flatMap(({ blocks }) => blocks), migrations, outputs };
}

/** What Prisma's command finds when it is run in this folder. */
async function schemaIn(folder: string): Promise<SchemaFiles | undefined> {
  const file = CONFIGS.map((name) => path.join(folder, name)).find((each) => fs.existsSync(each));
  const manifest = path.join(folder, 'package.json');
  const config: PrismaConfig = file
    ? await loadConfig(file)
    : ((fs.existsSync(manifest) && JSON.parse(contentOf(manifest)).prisma) ?? {});
  const from = file ? path.dirname(file) : folder;
  const place = (config.schema ? [path.resolve(from, config.schema)] : USUAL)
    .map((each) => path.resolve(folder, each))
    .find((each) => fs.existsSync(each));
  if (!place) return undefined;
  const found = readSchemaAt(place);
  return { ...found, migrations: path.resolve(from, config.migrations?.path ?? found.migrations) };
}

/** The files of this name, wherever they lie: a script may name one with `--schema`. */
export const schemaFilesIn = (root: string, name: string): string[] =>
  globSync(`**/${name}`, {
    cwd: root,
    absolute: true,
    deep: 5,
    ignore: ['**/node_modules', '**/{dist,build,generated}'],
  }).sort();

/** Each schema that may be a client's, the likeliest first. */
async function* candidates(root: string): AsyncGenerator<SchemaFiles | undefined> {
  for (const folder of [root, ...linkedPackages(root)]) yield schemaIn(folder);
  for (const file of schemaFilesIn(root, 'schema.prisma')) yield readSchemaAt(file);
}

/** The files that a client was generated from: the first that have most of its models. */
export async function findSchemaFiles(
  root: string,
  generated: Schema,
): Promise<SchemaFiles | undefined> {
  const names = new Set(modelsIn(generated).map(({ name }) => name));
  for await (const files of candidates(root)) {
    const shared = modelsIn(files?.blocks ?? []).filter(({ name }) => names.has(name));
    if (files && shared.length * 2 >= names.size) return files;
  }
  return undefined;
}
