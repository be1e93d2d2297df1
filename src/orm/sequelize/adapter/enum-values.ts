import type { ModelAdapter } from '../../../factory/adapter';
import type { AnyModel, Column } from '../internals';

function allowedValues({ type, values, validate }: Column): readonly unknown[] {
  const { key, values: ofType } = type as { key?: string; values?: string[] };
  if (key === 'ENUM') return ofType ?? values ?? [];
  const rule = validate?.isIn;
  const args: unknown = Array.isArray(rule) ? rule : (rule as { args?: unknown } | undefined)?.args;
  return Array.isArray(args) && Array.isArray(args[0]) ? args[0] : [];
}

/** Each value of an `ENUM` or `isIn` column, with the columns that allow it. */
export function enumValuesOf(model: AnyModel): ModelAdapter['enumValues'] {
  const found = new Map<string, { column: string; value: unknown }[]>();
  for (const [column, definition] of Object.entries(model.rawAttributes)) {
    for (const value of new Set(allowedValues(definition as Column))) {
      if (typeof value !== 'string' && typeof value !== 'number') continue;
      found.set(String(value), [...(found.get(String(value)) ?? []), { column, value }]);
    }
  }
  return found;
}
