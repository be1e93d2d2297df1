// A plain object at an association's key may be a row that the application has read.
import { inspect } from 'node:util';
import type { ModelAdapter, Values } from '../../factory/adapter';
import { kindOf } from '../../factory/brands';
import { adapterOf } from '../../factory/definition/find-model';
import { AssociationError } from '../../factory/errors/errors';
import { isThenable } from '../../factory/values';
import { isSameValue } from './same-value';

const isGiven = (value: unknown): boolean =>
  value != null && typeof value !== 'function' && !kindOf(value) && !isThenable(value);

/** The whole primary key, if the values have it. */
export function keyIn({ primaryKey }: ModelAdapter, values: Values): Values | undefined {
  const isWhole = primaryKey.length > 0 && primaryKey.every((name) => isGiven(values[name]));
  return isWhole ? Object.fromEntries(primaryKey.map((name) => [name, values[name]])) : undefined;
}

export function checkAgrees(adapter: ModelAdapter, values: Values, row: Values): void {
  for (const [name, value] of Object.entries(values)) {
    const target = adapter.associations.get(name)?.target;
    // The application may have read related rows along with it.
    const agrees = target
      ? [value ?? []].flat().every((other) => keyIn(adapterOf(target), other as Values))
      : value === undefined || isSameValue(value, row[name]);
    if (agrees) continue;
    const difference = target
      ? `it asks for new records at "${name}"`
      : `its "${name}" is ${inspect(value)} where the row has ${inspect(row[name])}`;
    throw new AssociationError(
      `This object has the key of a saved ${adapter.name}, ${inspect(keyIn(adapter, values))}, but ` +
        `${difference}. To use that row, leave "${name}" out. For a new one, leave the key out.`,
    );
  }
}
