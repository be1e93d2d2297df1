// A model for each model of a client's schema whose table its database has.
import { findTable } from '../../database/catalogue/catalogue';
import { factoryNameOf } from '../../factory/definition/find-factory';
import { UnknownModelError } from '../../factory/errors/errors';
import { looseName } from '../../factory/values';
import { realmState } from '../../support/realm-state';
import { catalogues } from '../databases';
import { rowDatabaseAt } from '../rows/database';
import { rowOrm } from '../rows/orm';
import { clients, type Found } from './found';
import { isDelegate, type Delegate } from './internals';
import { PrismaModel } from './prisma-model';
import { firstOf, modelsIn, storedNameOf, textOf } from './read-schema';

const cache = realmState('prisma-models', () => ({
  revision: -1,
  clients: [] as readonly Found[],
  models: [] as PrismaModel[],
}));

function modelsOf(found: Found): PrismaModel[] {
  const database = rowDatabaseAt(found.target);
  if (!database) return [];
  const others = clients().flatMap((other) => (other === found ? [] : modelsIn(other.blocks)));
  const byName = new Map<string, PrismaModel>();
  for (const block of modelsIn(found.blocks)) {
    const schema = database.dialect.hasSchemas
      ? (textOf(firstOf(block.attributes.schema, 'name')) ?? found.schema ?? 'public')
      : undefined;
    const table = findTable(database.catalogue, storedNameOf(block), schema);
    if (!table) continue;
    // Where two clients have a `User`, that of the export `billing` is `billingUser`.
    const isShared = others.some(({ name }) => name === block.name);
    const name = isShared ? found.name + block.name : block.name;
    const aliases = isShared ? [factoryNameOf(block.name)] : [];
    const modelNamed = (other: string): PrismaModel | undefined => byName.get(other);
    byName.set(
      block.name,
      new PrismaModel(name, aliases, found, block, database, table, modelNamed),
    );
  }
  return [...byName.values()];
}

function models(): PrismaModel[] {
  if (cache.revision === catalogues.revision && cache.clients === clients()) return cache.models;
  cache.models = clients().flatMap(modelsOf);
  return Object.assign(cache, { revision: catalogues.revision, clients: clients() }).models;
}

export function modelsWithoutTable(): string[] {
  const having = new Set(models().map(({ block }) => block));
  const all = clients().flatMap(({ blocks }) => modelsIn(blocks));
  return all.filter((block) => !having.has(block)).map(({ name }) => name);
}

const hasNoTable = (model: string): Error =>
  new UnknownModelError(
    `The database has no table for Prisma's model ${model}. Run \`prisma migrate dev\` if it is ` +
      'new, or check `schema` in factory-jest.config.',
  );

function modelFor({ $name, $parent }: Delegate): PrismaModel {
  const { inlineSchema } = $parent._engineConfig;
  const alike = clients().filter(
    ({ client }) => client._engineConfig.inlineSchema === inlineSchema,
  );
  const found =
    alike.find(({ client }) => client._originalClient === $parent._originalClient) ?? alike[0];
  if (!found) {
    throw new UnknownModelError(
      `${$name} is of a Prisma client that \`models\` does not lead to. In factory-jest.config, add the module that exports it.`,
    );
  }
  const model = models().find((each) => each.found === found && each.block.name === $name);
  if (!model) throw hasNoTable($name);
  return model;
}

const rows = rowOrm({
  name: 'prisma',
  models,
  nameOf: (subject) => (isDelegate(subject) ? subject.$name : undefined),
  modelFor,
  whyNoModels: () => '',
});

export const language: typeof rows = {
  ...rows,
  findModel(name) {
    const model = rows.findModel(name);
    if (model) return model;
    const missing = modelsWithoutTable().find((each) => looseName(each) === looseName(name));
    if (missing) throw hasNoTable(missing);
    return undefined;
  },
};
