// A required column's value as a person would write it, in a form that its declared type takes.
import { types } from 'node:util';
import type { ModelDescription } from '../../derive/description';
import type { RequiredColumn } from '../../derive/requirements';
import { attributeText, quoted } from '../../derive/source-text';
import type { Form } from './declared-types';

const SAMPLES = [3, 10, 100, 1000];

/** The start and the step of values that count evenly, so that the `n`th is `start + n * step`. */
function progressionOf(valueAt: (n: number) => number): [number, number] | undefined {
  const step = valueAt(2) - valueAt(1);
  const start = valueAt(1) - step;
  const isEven = step > 0 && SAMPLES.every((n) => valueAt(n) === start + n * step);
  return isEven ? [start, step] : undefined;
}

function dateText(column: RequiredColumn, asText: boolean): string | undefined {
  const dateAt = (n: number): Date => new Date(column.valueAt(n) as Date | string);
  if (Number.isNaN(dateAt(1).getTime())) return undefined;
  if (!column.unique) return attributeText(asText ? column : { ...column, valueAt: dateAt });
  const [start, step] = progressionOf((n) => dateAt(n).getTime()) ?? [];
  if (start === undefined) return undefined;
  const day = new Date(start).toISOString().replace('T00:00:00.000Z', '');
  const date = `new Date(Date.parse(${quoted(day)}) + n * ${step})`;
  return `sequence((n) => ${date}${asText ? '.toISOString().slice(0, 10)' : ''})`;
}

function numberAsText(column: RequiredColumn, scale = 0): string | undefined {
  const numberAt = (n: number): number => column.valueAt(n) as number;
  if (!column.unique) return quoted(scale ? numberAt(1).toFixed(scale) : String(numberAt(1)));
  const [start, step] = progressionOf(numberAt) ?? [];
  return step === 1 ? `sequence((n) => String(${start} + n))` : undefined;
}

/** It gives nothing where there is no short spelling. `forms` is left out for JavaScript. */
export function valueText(
  model: ModelDescription,
  column: RequiredColumn,
  forms?: Form[],
): string | undefined {
  const { type } = column;
  const value = column.valueAt(1);
  const takes = (form: Form): boolean => forms?.includes(form) ?? true;
  const attribute = model.attributes[column.name];
  const hasAccessor = attribute.hasGetter || attribute.hasSetter;

  if (type.kind === 'day' && typeof value === 'string')
    return takes('string') || takes('Date') ? dateText(column, takes('string')) : undefined;
  if (type.kind === 'timestamp' && types.isDate(value))
    return !hasAccessor || takes('Date') ? dateText(column, false) : undefined;
  if (!forms) return attributeText(column);

  // Of the rest, projects agree on the types of all but these.
  if (hasAccessor || /^(BIGINT|DEC|NUMERIC)/i.test(attribute.typeText)) {
    if (takes(typeof value as Form)) return attributeText(column);
    const isNumber = type.kind === 'number' && typeof value === 'number';
    return isNumber && takes('string') ? numberAsText(column, type.scale) : undefined;
  }
  const isUsual =
    type.kind === 'number'
      ? typeof value === 'number'
      : ['text', 'uuid', 'time', 'boolean', 'choice'].includes(type.kind);
  return isUsual ? attributeText(column) : undefined;
}
