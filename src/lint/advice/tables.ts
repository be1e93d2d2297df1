import type { ModelDescription } from '../../derive/description';
import { toolingOf } from '../../orm/orms';
import type { Tolerantly } from '../../orm/tooling';
import type { Advice } from '../report';

export async function missingColumns(
  { model, name, tableName, table, attributes }: ModelDescription,
  tolerantly: Tolerantly,
): Promise<Advice[]> {
  const missing =
    (await toolingOf(model).readMissingColumns?.(model, tolerantly)) ??
    Object.entries(attributes).flatMap(([key, { column }]) =>
      column && table && !table.columnOf(key) ? [column] : [],
    );
  if (missing.length === 0) return [];
  const columns = missing.map((column) => `"${column}"`).join(', ');
  const message = `The table "${tableName}" has no column ${columns}, which the model expects.`;
  const fix = 'Add a migration, or take the attribute out of the model.';
  return [{ label: name, kind: 'missing-column', message, fix }];
}

/** Where a model and its table disagree. */
export function drift({ model, name: label, table }: ModelDescription): Advice[] {
  if (!table) return [];
  const unknown = table.table.columns
    .filter((column) => !column.nullable && !column.filledBy && column.default === undefined)
    .filter(({ name }) => table.attributeOf(name) === undefined)
    .map(({ name }) => `"${name}" is NOT NULL and has no attribute, so no record can be saved.`);
  const lines = [...unknown, ...(toolingOf(model).drift?.(model) ?? [])];
  if (lines.length === 0) return [];
  const fix = `Change the model, or add a migration for "${table.table.name}".`;
  return [{ label, kind: 'drift', message: lines.join('\n'), fix }];
}
