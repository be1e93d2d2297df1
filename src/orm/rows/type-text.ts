// What the declarations say of any model with plain rows, beside what its ORM says itself.
import type { ModelTypes, OwnRowTypes } from '../model-types';
import { columnOf } from './defaults';
import type { RowModel } from './row-model';

export function rowTypes(model: RowModel, own: OwnRowTypes): ModelTypes {
  const { table, aliases = [] } = model;
  const required: string[] = [];
  const computed: string[] = [];
  for (const field of model.fields) {
    const column = columnOf(model, field);
    const isSupplied =
      field.isFilled || (field.default ?? column?.default ?? column?.filledBy) !== undefined;
    if (column?.filledBy === 'expression') computed.push(field.name);
    else if (field.isRequired || (column?.nullable === false && !isSupplied))
      required.push(field.name);
  }
  return {
    table: table.offPath ? `${table.schema}.${table.name}` : table.name,
    validators: table.checks.map(({ name }) => name),
    row: { ...own, required, computed, aliases },
  };
}
