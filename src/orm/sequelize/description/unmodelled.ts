// A required key may point at a table that has no model. Its row is made like any other, through a
// model of our own that the application's Sequelize does not list.
import type { DataTypes, ModelAttributes, Sequelize } from 'sequelize';
import type { Table, TableColumn } from '../../../database/catalogue/catalogue';
import { realmState } from '../../../support/realm-state';
import type { AnyModel } from '../internals';
import { columnType } from '../../../derive/column-type';

const made = realmState('unmodelled-tables', () => ({
  byTable: new WeakMap<Sequelize, WeakMap<Table, AnyModel>>(),
  byName: new Map<string, AnyModel>(),
  all: new WeakSet<object>(),
}));

export function findUnmodelled(name: string): AnyModel | undefined {
  return made.byName.get(name);
}

export function isUnmodelled(model: object): boolean {
  return made.all.has(model);
}

/** Sequelize sends a value as it is where the type is SQL text, which will not do for these. */
function typeOf(sequelize: Sequelize, { type }: TableColumn): unknown {
  const { DATE, JSON } = sequelize.Sequelize as unknown as typeof DataTypes;
  const { kind } = columnType(type);
  return kind === 'timestamp' ? DATE : kind === 'json' ? JSON : type || 'TEXT';
}

function define(sequelize: Sequelize, table: Table): AnyModel {
  const primary = table.uniqueIndexes.find((index) => index.primary)?.columns ?? [];
  const attributes = table.columns
    .filter(({ filledBy }) => filledBy !== 'expression')
    .map((column) => {
      const primaryKey = primary.includes(column.name);
      const autoIncrement = primaryKey && column.filledBy === 'counter';
      return [column.name, { type: typeOf(sequelize, column), primaryKey, autoIncrement }];
    });
  const { name: tableName, schema } = table;
  const name = `table ${table.offPath ? `${schema}.` : ''}${tableName}`;
  // Each option that the application's `define` may have set for all of its models.
  const plain = { timestamps: false, paranoid: false, underscored: false, version: false };
  const options = { ...plain, tableName, schema: schema ?? '', defaultScope: {}, validate: {} };
  const model = sequelize.define(name, Object.fromEntries(attributes) as ModelAttributes, options);
  if (!table.columns.some((column) => column.name === 'id')) model.removeAttribute('id');
  sequelize.modelManager.removeModel(model as never);
  made.byName.set(name, model);
  made.all.add(model);
  return model;
}

export function modelForTable(sequelize: Sequelize, table: Table): AnyModel {
  let models = made.byTable.get(sequelize);
  if (!models) made.byTable.set(sequelize, (models = new WeakMap()));
  if (!models.has(table)) models.set(table, define(sequelize, table));
  return models.get(table) as AnyModel;
}
