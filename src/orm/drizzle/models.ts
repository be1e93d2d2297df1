// A model for each Drizzle table that its database has.
import { findTable } from '../../database/catalogue/catalogue';
import { factoryNameOf } from '../../factory/definition/find-factory';
import { UnknownModelError } from '../../factory/errors/errors';
import { looseName } from '../../factory/values';
import { realmState } from '../../support/realm-state';
import { catalogues } from '../databases';
import { rowDatabaseAt } from '../rows/database';
import { shortName, singular } from '../rows/names';
import { rowOrm } from '../rows/orm';
import { found, noteTable, tablesOf, type Client } from './found';
import { identityOf, isTable, namesOf, type Table } from './internals';
import { DrizzleModel } from './table-model';

const cache = realmState('drizzle-models', () => ({
  key: '',
  models: [] as DrizzleModel[],
  byIdentity: new Map<string, DrizzleModel>(),
}));

const modelOf = (table: object): DrizzleModel | undefined =>
  isTable(table) ? cache.byIdentity.get(identityOf(table)) : undefined;

const nameOfExport = (name: string): string => factoryNameOf(singular(name));

function modelsOn(client: Client): DrizzleModel[] {
  const database = rowDatabaseAt(client.target);
  if (!database) return [];
  const tables = tablesOf(client);
  const shortNames = tables.map(({ name }) => nameOfExport(name));
  return tables.flatMap(({ name: exported, table: subject }, at) => {
    const { name: sqlName, base, schema } = namesOf(subject);
    const table = findTable(database.catalogue, sqlName, schema);
    if (!table) return [];
    // Beside `person`, the export `people` keeps its name.
    const short = shortNames[at];
    const isShared = tables.some(
      ({ name }, other) => shortNames[other] === short && name !== exported,
    );
    const name = isShared ? exported : short;
    const aliases = new Set([short, exported, shortName(base)].filter((each) => each !== name));
    return new DrizzleModel(name, [...aliases], subject, client.db, database, table, modelOf);
  });
}

function models(): DrizzleModel[] {
  const key = `${catalogues.revision} ${found.revision}`;
  if (cache.key === key) return cache.models;
  cache.models = [...found.clients.values()].flatMap(modelsOn);
  cache.byIdentity = new Map(cache.models.map((model) => [identityOf(model.subject), model]));
  cache.key = key;
  return cache.models;
}

export function modelsWithoutTable(): string[] {
  models();
  const tables = new Set([...found.clients.values()].flatMap(tablesOf));
  return [...tables].filter(({ table }) => !modelOf(table)).map(({ name }) => nameOfExport(name));
}

const NO_DATABASE =
  'No Drizzle database was found. Set `models` in factory-jest.config to the module that exports it.';

function hasNoModel(table: Table): Error {
  return new UnknownModelError(
    found.clients.size === 0
      ? NO_DATABASE
      : `The database has no table "${namesOf(table).name}". Run \`drizzle-kit generate\` if it is ` +
          'new, or check `schema` in factory-jest.config.',
  );
}

const exportOf = (table: Table): string =>
  found.tables.get(identityOf(table))?.name ?? shortName(namesOf(table).base);

const rows = rowOrm({
  name: 'drizzle',
  models,
  nameOf: (subject) => (isTable(subject) ? nameOfExport(exportOf(subject)) : undefined),
  modelFor(subject) {
    const table = subject as Table;
    // One that only a factory or a test has imported.
    if (!found.tables.has(identityOf(table))) noteTable(exportOf(table), table);
    models();
    const model = modelOf(table);
    if (!model) throw hasNoModel(table);
    return model;
  },
  whyNoModels: () => (found.clients.size === 0 ? NO_DATABASE : ''),
});

export const language: typeof rows = {
  ...rows,
  findModel(name) {
    const model = rows.findModel(name);
    if (model) return model;
    const isMeant = (exported: string): boolean =>
      looseName(nameOfExport(exported)) === looseName(name);
    const missing = [...found.tables.values()].find(
      (each) => isMeant(each.name) && !modelOf(each.table),
    );
    if (missing) throw hasNoModel(missing.table);
    return undefined;
  },
};
