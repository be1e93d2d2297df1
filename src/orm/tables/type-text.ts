// A table's types, from the catalogue and the project's driver.
import { MOST_WAYS } from '../../database/catalogue/check/hints';
import { columnType } from '../../derive/column-type';
import type { Model } from '../../factory/adapter';
import { adapterOf } from '../../factory/definition/find-model';
import type { ModelTypes, TypeWriter } from '../model-types';
import { columnOf } from '../rows/defaults';
import type { Field } from '../rows/row-model';
import { rowTypes } from '../rows/type-text';
import { tablesOrm } from './orm';
import { makeTableHandle } from './table';
import { TableModel } from './table-model';
import { valueType, type ValueType } from './value-types';

function enumLabels(sql: string): string[] {
  const type = columnType(sql.replace(/\[\]$/, ''));
  return type.kind === 'choice' ? type.values.map(String) : [];
}

/** The values that a check lists, unless the list may have been cut short. */
function checkedValues(model: TableModel, field: Field): unknown[] {
  const listed = [...adapterOf(model).enumValues.values()].flat();
  const values = listed.filter(({ column }) => column === field.name).map(({ value }) => value);
  return values.length < MOST_WAYS ? values : [];
}

function fieldType(model: TableModel, field: Field, writer: TypeWriter): ValueType {
  const column = columnOf(model, field)!;
  const sql = column.isJsonText ? 'json' : column.type;
  const plain = valueType(model.database.driver, sql, writer.literals(enumLabels(sql)));
  const parsed = model.database.readsAs?.(sql);
  if (parsed) return { gives: parsed, takes: [plain.gives, plain.takes ?? []].flat().join(' | ') };
  const values = sql.startsWith('set(') ? [] : checkedValues(model, field);
  const isListed = values.length > 0 && values.every((value) => typeof value === plain.gives);
  if (!isListed || !['string', 'number'].includes(plain.gives)) return plain;
  // A list of 0 and 1 stands for a boolean, which may then be written.
  const isFlag = values.every((value) => value === 0 || value === 1);
  const gives = writer.literals(values as (string | number)[]);
  return { gives, takes: isFlag ? 'boolean' : plain.gives === 'string' ? plain.takes : undefined };
}

/** The names by which `table()` finds it. */
function namesOf(model: TableModel): string[] {
  const { schema, name } = model.table;
  const names = new Set([name, `${schema}.${name}`, model.name, ...model.aliases]);
  return [...names].filter((each) => {
    try {
      return tablesOrm.modelFor(makeTableHandle(each)) === model;
    } catch {
      // It is no table's, or several have it.
      return false;
    }
  });
}

export function typeText(model: Model, writer: TypeWriter): ModelTypes | undefined {
  if (!(model instanceof TableModel)) return undefined;
  const primary = model.table.uniqueIndexes.find((index) => index.primary)?.columns ?? [];
  const columns = new Map<string, string>();
  const inputs: string[] = [];
  for (const field of model.fields) {
    const { gives, takes } = fieldType(model, field, writer);
    // SQLite allows null in most primary keys, and factories never leave one so.
    const isNullable = columnOf(model, field)!.nullable && !primary.includes(field.column);
    columns.set(field.name, isNullable ? `${gives} | null` : gives);
    if (takes) inputs.push(`${writer.literals([field.name])}: ${takes}`);
  }
  const labels = namesOf(model).map((name) => `table ${name}`);
  const input = inputs.length > 0 ? `{ ${inputs.join('; ')} }` : undefined;
  return { ...rowTypes(model, { input, labels }), columnType: (name) => columns.get(name) };
}
