import type { ModelAdapter } from '../factory/adapter';
import type { ModelDescription } from './description';
import { converted } from './requirements';
import { ColumnValues } from './column-values';
import { checksOf } from './table/conditions';

/** The values of an enum, or of a check that lists them, less those that something else refuses. */
function listedValues(model: ModelDescription, name: string): unknown[] {
  const { type, managedAs } = model.attributes[name];
  const isChecked = checksOf(model).some(({ attributes }) => `${attributes}` === name);
  if (managedAs || (type.kind !== 'choice' && !isChecked)) return [];
  const values = new ColumnValues(model, name);
  return values.listed.filter((value) => values.tableTakes(value));
}

/** Each listed value, with the attributes that allow it. */
export function enumValuesOf(model: ModelDescription): ModelAdapter['enumValues'] {
  const found = new Map<string, { column: string; value: unknown }[]>();
  for (const column of Object.keys(model.attributes)) {
    for (const value of new Set(listedValues(model, column))) {
      if (typeof value !== 'string' && typeof value !== 'number') continue;
      const entry = { column, value: converted(model, column, value) };
      // An ORM may know a value by another name than the column stores.
      const name = String(typeof entry.value === 'string' ? entry.value : value);
      found.set(name, [...(found.get(name) ?? []), entry]);
    }
  }
  return found;
}
