import { columnType } from '../derive/column-type';
import { attributesOf, validatorsOf } from '../derive/model-facts';
import { Rules } from '../derive/rules';
import { seriesFor } from '../derive/values';
import { comparable, type AnyModel } from './identity';

/** Far along the series, where no fixture's or test's row is likely to have the value already. */
const FAR = 5_000_000;

/** MySQL compares text without case. */
export function isSameValue(one: unknown, other: unknown): boolean {
  return comparable(one).toLowerCase() === comparable(other).toLowerCase();
}

/** A value that suits the column and its built-in validators, and is not `taken`. */
export function valueOtherThan(model: AnyModel, name: string, taken: unknown): unknown {
  const attributes = attributesOf(model);
  const series = seriesFor(columnType(attributes[name].type), {
    table: model.tableName,
    name,
    position: Object.keys(attributes).indexOf(name),
    unique: true,
    rules: new Rules(attributes[name].validate, validatorsOf(model)),
  });
  return [series.at(FAR), series.at(FAR + 1)].find((value) => !isSameValue(value, taken));
}
