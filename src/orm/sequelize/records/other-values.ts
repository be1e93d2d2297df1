import { ColumnValues } from '../../../derive/column-values';
import { descriptionOf } from '../../../derive/description';
import type { AnyModel } from '../internals';
import { comparable } from './identity';

/** Far along the series, where no fixture's or test's row is likely to have the value already. */
const FAR = 5_000_000;

/** MySQL compares text without case. */
export function isSameValue(one: unknown, other: unknown): boolean {
  return comparable(one).toLowerCase() === comparable(other).toLowerCase();
}

/** A value that suits the column and its built-in validators, and is not `taken`. */
export function valueOtherThan(model: AnyModel, name: string, taken: unknown): unknown {
  const { series } = new ColumnValues(descriptionOf(model), name, true);
  return [series.at(FAR), series.at(FAR + 1)].find((value) => !isSameValue(value, taken));
}
