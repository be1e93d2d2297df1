// Single-table inheritance. Sequelize has no word for it: applications define several models on one
// table, and tell them apart by a default scope or by a column's default.
import type { Values } from '../../factory/adapter';
import { looseName } from '../../factory/values';
import { baseOf } from './associations';
import { modelsOf, storedColumns, type AnyModel } from './internals';

function isScalar(value: unknown): boolean {
  return ['string', 'number', 'boolean'].includes(typeof value);
}

/** What the default scope fixes a column to: one value, or a list of them. */
function scoped(model: AnyModel, column: string): unknown {
  const where = (model.options.defaultScope?.where ?? {}) as Values;
  const written = where[column] ?? where[storedColumns(model)[column]?.field];
  const operands = Object(written) as Record<symbol, unknown>;
  const value = operands[Symbol.for('eq')] ?? operands[Symbol.for('in')] ?? written;
  return [value].flat().every(isScalar) ? value : undefined;
}

function defaulted(model: AnyModel, column: string): unknown {
  const value = storedColumns(model)[column]?.defaultValue;
  return isScalar(value) ? value : undefined;
}

/** Whether two classes read the rows of one table. */
export function sharesTable(one: AnyModel, other: AnyModel): boolean {
  return (
    one.sequelize === other.sequelize && String(one.getTableName()) === String(other.getTableName())
  );
}

/** The columns that the default scope fixes to something other than the rest of the table has. */
function scopedTypes(model: AnyModel, others: AnyModel[]): [string, unknown][] {
  return Object.keys(storedColumns(model))
    .map((column): [string, unknown] => [column, scoped(model, column)])
    .filter(([column, own]) => {
      const differs = (other: AnyModel): boolean =>
        String(scoped(other, column) ?? defaulted(other, column)) !== String(own);
      return own !== undefined && others.some(differs);
    });
}

/** A default is a type only if it says so: by the column's name, or by naming the model. */
function defaultTypes(model: AnyModel, others: AnyModel[]): [string, unknown][] {
  const texts = Object.keys(storedColumns(model)).flatMap((column): [string, string][] => {
    const value = defaulted(model, column);
    // The model that the others extend or narrow has a default too, and yet all rows are its own.
    const isBase = others.some(
      (other) => other.prototype instanceof model || scoped(other, column) !== undefined,
    );
    const differs = others.some((other) => (defaulted(other, column) ?? value) !== value);
    return typeof value === 'string' && value !== '' && differs && !isBase ? [[column, value]] : [];
  });
  const naming = texts.filter(([, value]) => looseName(model.name).includes(looseName(value)));
  return naming.length > 0 ? naming : texts.filter(([column]) => /(type|kind)$/i.test(column));
}

/**
 * The columns that tell a model's rows from those of the other models on its table, each with its
 * value or a list of values. It is empty for a model that all of the table's rows belong to.
 */
export function subtypeOf(subject: AnyModel): Values {
  const model = baseOf(subject);
  const all = model.sequelize ? modelsOf(model.sequelize) : [];
  const others = all.filter((other) => other !== model && sharesTable(model, other));
  if (others.length === 0) return {};
  const types = scopedTypes(model, others);
  return Object.fromEntries(types.length > 0 ? types : defaultTypes(model, others));
}
