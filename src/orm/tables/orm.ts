// Factories from the tables themselves, for whatever no ORM has a model of.
import { findNamed } from '../../database/catalogue/catalogue';
import type { Orm } from '../../factory/adapter';
import { modelOfTable } from '../../factory/definition/find-model';
import { namesRow, UnknownModelError } from '../../factory/errors/errors';
import { looseName } from '../../factory/values';
import { didYouMean } from '../../support/suggest';
import { projectDatabases } from '../databases';
import { rowOrm } from '../rows/orm';
import { shortName } from '../rows/names';
import { tableModels } from './models';
import { tableNameOf } from './table';
import type { TableModel } from './table-model';

interface Relation {
  schema?: string;
  name: string;
}

const fullName = ({ schema, name }: Relation): string => (schema ? `${schema}.${name}` : name);

/** Throws if the name is that of a view or a partition. */
function refuseOtherRelation(name: string): void {
  const isMeant = (relation: Relation): boolean =>
    [relation.name, fullName(relation)]
      .flatMap((each) => [each, shortName(each)])
      .some((each) => looseName(each) === looseName(name));
  for (const catalogue of projectDatabases().map((database) => database.catalogue())) {
    const view = catalogue?.views?.find(isMeant);
    if (view) {
      throw new UnknownModelError(
        `"${view.name}" is a view, which has no rows of its own and so no factory. Create rows in ` +
          `the tables that it reads${view.materialized ? ', and refresh it' : ''}.`,
      );
    }
    const partition = catalogue?.tables.find((table) => table.partitionOf && isMeant(table));
    if (partition) {
      throw new UnknownModelError(
        `"${partition.name}" is a partition, which has no factory. Use that of its table, with ` +
          'values that lead to this partition.',
      );
    }
  }
}

function whyNoTables(): string {
  if (tableModels().length > 0) return '';
  return projectDatabases().length === 0
    ? ' No database of the project is known. Set `databaseUrl` or `models` in factory-jest.config.'
    : ' The database has no tables. Set `schema` in factory-jest.config to what makes them.';
}

/** As SQL would find it: on the search path, or by its schema. Failing that, as its factory is. */
function modelOfName(name: string): TableModel {
  const models = tableModels();
  const named = (text: (model: TableModel) => string | false): TableModel[] => {
    const all = models.map((model) => ({ model, name: text(model) || '' }));
    const found = findNamed(all, name);
    return all.filter((each) => each.name === found?.name).map(({ model }) => model);
  };
  const found = [
    named(({ table }) => !table.offPath && table.name),
    named(({ table }) => fullName(table)),
    models.filter((model) => model.name === name || model.aliases.includes(name)),
  ].find(({ length }) => length > 0);
  if (found?.length === 1) return found[0];
  if (found) {
    const choices = found.map((model) => model.aliases.at(-1) ?? model.name);
    throw new UnknownModelError(
      `table("${name}") could be any of ${found.length} tables. Use a longer name.${namesRow('choices', choices)}`,
    );
  }
  refuseOtherRelation(name);
  const known = models.map(({ table }) => (table.offPath ? fullName(table) : table.name));
  throw new UnknownModelError(
    `There is no table "${name}".${didYouMean(name, known) || whyNoTables()}${namesRow('tables', known)}`,
  );
}

const resolved = new WeakMap<object, { models: TableModel[]; model: TableModel }>();

const language = rowOrm({
  name: 'tables',
  models: tableModels,
  nameOf(subject) {
    const name = tableNameOf(subject);
    return name && shortName(name);
  },
  modelFor(subject) {
    const models = tableModels();
    if (resolved.get(subject)?.models !== models) {
      resolved.set(subject, { models, model: modelOfName(tableNameOf(subject)!) });
    }
    return resolved.get(subject)!.model;
  },
  isNamed: (model) => modelOfTable(model.table)?.model === model,
  whyNoModels: () => whyNoTables().trim(),
});

export const tablesOrm: Orm = {
  ...language,
  findModel: (name) => language.findModel(name) ?? void refuseOtherRelation(name),
};
