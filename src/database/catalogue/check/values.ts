// How SQL converts and compares values.
import { types } from 'node:util';
import { Duration, UNKNOWN } from './expression';

export const DAY = 86_400_000;

export function textOf(value: unknown): string {
  if (types.isDate(value)) return value.toJSON() ?? String(value);
  return typeof value === 'object' && !Buffer.isBuffer(value) ? JSON.stringify(value) : `${value}`;
}

/** A moment that names no zone is in UTC, as ORMs store it. */
export function dateOf(value: unknown): Date {
  if (types.isDate(value) || typeof value === 'number') return new Date(value);
  const [, day, time = '00:00', zone = 'Z'] =
    /^(\d{4}-\d\d-\d\d)(?:[ T]([\d:.]+) ?(Z|[-+][\d:]+)?)?$/.exec(String(value)) ?? [];
  return new Date(`${day}T${time}${zone.length === 3 ? `${zone}:00` : zone}`);
}

const units: [RegExp, number][] = [
  [/^y/, 365 * DAY],
  [/^mon/, 30 * DAY],
  [/^w/, 7 * DAY],
  [/^d/, DAY],
  [/^h/, 3_600_000],
  [/^min/, 60_000],
  [/^s/, 1000],
];

/** From `1 day 02:00:00` and the like. */
export function durationOf(text: string): Duration {
  let sum = 0;
  for (const [, count, unit] of text.toLowerCase().matchAll(/(-?[\d.]+) *([a-z]+)/g)) {
    sum += Number(count) * (units.find(([name]) => name.test(unit))?.[1] ?? NaN);
  }
  const [, hours = 0, minutes = 0, seconds = 0] = /(\d+):(\d+):([\d.]+)/.exec(text) ?? [];
  return new Duration(sum + ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000);
}

/** Below, at or above zero. `NaN` where the two cannot be compared here. */
export function compare(left: unknown, right: unknown, caseless: boolean): number {
  const either = (test: (value: unknown) => boolean): boolean => test(left) || test(right);
  const by = (measure: (value: unknown) => number): number => measure(left) - measure(right);
  if (either(types.isDate)) return by((value) => dateOf(value).getTime());
  if (either((value) => value instanceof Duration)) {
    // The difference of two dates counts days.
    return by((value) => {
      if (typeof value === 'string') return durationOf(value).milliseconds;
      return value instanceof Duration ? value.milliseconds : Number(value) * DAY;
    });
  }
  if (either((value) => typeof value === 'number' || typeof value === 'boolean')) return by(Number);
  const [one, other] = [left, right].map((value) =>
    caseless ? textOf(value).toLowerCase() : textOf(value),
  );
  return one === other ? 0 : one < other ? -1 : 1;
}

export function add(left: unknown, right: unknown, sign: 1 | -1): unknown {
  if (!types.isDate(left)) {
    return types.isDate(right) && sign > 0
      ? add(right, left, 1)
      : Number(left) + sign * Number(right);
  }
  if (types.isDate(right)) return new Duration(left.getTime() - right.getTime());
  const step = right instanceof Duration ? right.milliseconds : Number(right) * DAY;
  return new Date(left.getTime() + sign * step);
}

export function cast(value: unknown, type: string): unknown {
  if (type.endsWith('[]')) {
    if (typeof value !== 'string') return value;
    const items = [...value.matchAll(/"((?:[^"\\]|\\.)*)"|[^{},]+/g)];
    return items.map(([bare, quoted]) => quoted?.replace(/\\(.)/g, '$1') ?? bare);
  }
  if (
    /^(numeric|decimal|double|real|float|unsigned|signed|(small|big)?int(eger|\d)?)$/.test(type)
  ) {
    return Number(value);
  }
  if (type === 'date') return new Date(Math.floor(dateOf(value).getTime() / DAY) * DAY);
  if (/^(timestamp|datetime)/.test(type)) return dateOf(value);
  if (type === 'interval') return durationOf(String(value));
  if (!/^(text|char|varchar)/.test(type)) return value;
  return types.isDate(value) ? UNKNOWN : textOf(value);
}

const classes: Record<string, string> = {
  ...{ alpha: 'a-zA-Z', digit: '0-9', alnum: 'a-zA-Z0-9', upper: 'A-Z', lower: 'a-z' },
  ...{ space: '\\s', blank: ' \\t', xdigit: '0-9a-fA-F', punct: '!-/:-@\\[-`{-~' },
};
const literally = (sign: string): string => sign.replace(/[^\w\s]/, '\\$&');
const wildcards: Record<string, string> = { '%': '.*', _: '.', '*': '.*', '?': '.' };

/** The regular expression for the right side of `LIKE`, `GLOB` or `REGEXP`. It throws if none is. */
export function patternOf(operator: string, pattern: string, caseless: boolean): RegExp {
  let source = pattern
    .replace(/\[:(\w+):\]/g, (whole, name: string) => classes[name] ?? whole)
    .replace(/\\[^]/g, (pair) => ({ '\\A': '^', '\\Z': '$', '\\z': '$' })[pair] ?? pair);
  if (operator === 'glob') {
    source = pattern.replace(/\[[^\]]+\]|[^]/g, (part) =>
      part.length > 1 ? part : /[*?]/.test(part) ? wildcards[part] : literally(part),
    );
  } else if (operator.endsWith('like')) {
    source = pattern.replace(/\\?[^]/g, (part) =>
      /^[%_]$/.test(part) ? wildcards[part] : literally(part.at(-1) as string),
    );
  }
  const flags = operator[0] === 'i' || (caseless && operator !== 'glob') ? 'is' : 's';
  return new RegExp(operator.endsWith('regexp') ? source : `^${source}$`, flags);
}
