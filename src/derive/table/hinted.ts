// The values that a check points to.
import { types } from 'node:util';
import type { Hint } from '../../database/catalogue/check/hints';
import { dateOf, DAY, textOf } from '../../database/catalogue/check/values';
import type { ColumnType } from '../column-type';
import type { Rule } from '../rules';
import { listed, type Family } from '../series';
import { asType, familiesOf } from '../values';
import type { Subject } from '../values/subject';

function dateRules(kind: 'min' | 'max', value: unknown): Rule[] {
  const date = dateOf(value);
  if (Number.isNaN(date.getTime())) return [];
  if (kind === 'max') return [{ name: 'isBefore', args: [date.toISOString()] }];
  // With no date it leads to one far ahead, which spares "after now" a value that moves each day.
  return [
    {
      name: 'isAfter',
      args: Math.abs(date.getTime() - Date.now()) < 1000 ? [] : [date.toISOString()],
    },
  ];
}

/** A hint as the validators that would lead to the same values. */
function rulesOf(hint: Hint, { kind }: ColumnType): Rule[] {
  switch (hint.kind) {
    case 'min':
    case 'max':
      if (kind === 'timestamp' || kind === 'day') return dateRules(hint.kind, hint.value);
      return [{ name: hint.kind, args: [hint.value] }];
    case 'minLength':
      return [{ name: 'len', args: [hint.value] }];
    case 'maxLength':
      return [{ name: 'len', args: [0, hint.value] }];
    case 'multipleOf':
      return [{ name: 'isDivisibleBy', args: [hint.value] }];
    case 'pattern':
      return [{ name: 'is', args: [hint.value] }];
    case 'contains':
      return [{ name: 'contains', args: [hint.value] }];
    case 'value':
      return [];
    default:
      return [
        {
          name: { upper: 'isUppercase', lower: 'isLowercase', json: 'isJSON' }[hint.kind],
          args: [],
        },
      ];
  }
}

function converted(type: ColumnType, value: unknown): unknown {
  if (type.kind === 'timestamp') return dateOf(value);
  if (type.kind === 'day') return dateOf(value).toJSON()?.slice(0, 10);
  return asType(type, types.isDate(value) ? textOf(value) : value);
}

/** A hint may be wrong, and then is no date. */
const isValue = (value: unknown): boolean =>
  types.isDate(value) ? !Number.isNaN(value.getTime()) : value !== undefined;

/** What lies next to a limit, for the types whose own values take no notice of one. */
function besides(type: ColumnType, hint: Hint): unknown[] {
  if (hint.kind !== 'min' && hint.kind !== 'max') return [];
  const sign = hint.kind === 'min' ? 1 : -1;
  if (type.kind === 'text') return [sign > 0 ? `${hint.value}z` : String(hint.value).slice(0, -1)];
  const origin = dateOf(type.kind === 'time' ? `2020-01-01 ${hint.value}` : hint.value).getTime();
  const steps = type.kind === 'day' ? [DAY, 0] : [3_600_000, 1000, 0];
  const moments = steps
    .map((step) => new Date(origin + sign * step))
    .filter((date) => date.toJSON());
  if (type.kind === 'time') return moments.map((date) => date.toISOString().slice(11, 19));
  return /^(day|timestamp)$/.test(type.kind) ? moments.map((date) => converted(type, date)) : [];
}

export function hintedFamilies(type: ColumnType, subject: Subject, hints: Hint[]): Family[] {
  const values = hints.flatMap((hint) => (hint.kind === 'value' ? [hint.value] : []));
  if (values.length > 0)
    return [listed(values.map((value) => converted(type, value)).filter(isValue))];
  const rules = subject.rules.with(hints.flatMap((hint) => rulesOf(hint, type)));
  const near = listed(hints.flatMap((hint) => besides(type, hint)));
  const lists = type.kind === 'json' ? [listed([[], ['item']])] : [];
  const own = familiesOf(type, { ...subject, rules });
  // Below a limit alone, dates would start from the year 1000.
  const isOpenBelow = hints.some(({ kind }) => kind === 'max') && !rules.has('isAfter', 'min');
  return isOpenBelow && type.kind !== 'text' ? [near, ...own, ...lists] : [...own, near, ...lists];
}
