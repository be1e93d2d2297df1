// The SQL functions that checks usually call. Each gives null for a null argument, so sees none.
import { UNKNOWN } from './expression';
import { add, cast, dateOf, DAY, durationOf, textOf } from './values';

type SqlFunction = (...args: unknown[]) => unknown;

function jsonOf(value: unknown): unknown {
  try {
    return typeof value === 'string' ? JSON.parse(value) : value;
  } catch {
    return undefined;
  }
}

function jsonType(value: unknown): unknown {
  const json = jsonOf(value);
  if (Array.isArray(json)) return 'array';
  return typeof json === 'object' && json ? 'object' : UNKNOWN;
}

const count = (value: unknown): unknown => (Array.isArray(value) ? value.length : UNKNOWN);

const named: Record<string, SqlFunction> = {
  '+': (left, right) => add(left, right, 1),
  '-': (left, right) => add(left, right, -1),
  '*': (left, right) => Number(left) * Number(right),
  '/': (left, right) => Number(left) / Number(right),
  div: (left, right) => Math.trunc(Number(left) / Number(right)),
  '% mod': (left, right) => Number(left) % Number(right),
  abs: (value) => Math.abs(Number(value)),
  floor: (value) => Math.floor(Number(value)),
  'ceil ceiling': (value) => Math.ceil(Number(value)),
  round: (value, digits = 0) => Number(Number(value).toFixed(Number(digits))),
  '|| concat': (...parts) => parts.map(textOf).join(''),
  'length char_length character_length': (value) => [...textOf(value)].length,
  octet_length: (value) => Buffer.byteLength(textOf(value)),
  'lower lcase': (value) => textOf(value).toLowerCase(),
  'upper ucase': (value) => textOf(value).toUpperCase(),
  'trim btrim': (value, signs) => (signs === undefined ? textOf(value).trim() : UNKNOWN),
  ltrim: (value, signs) => (signs === undefined ? textOf(value).trimStart() : UNKNOWN),
  rtrim: (value, signs) => (signs === undefined ? textOf(value).trimEnd() : UNKNOWN),
  left: (value, length) => textOf(value).slice(0, Number(length)),
  'substr substring': (value, from, length = Infinity) =>
    typeof from === 'number' && from > 0
      ? textOf(value).slice(from - 1, from - 1 + Number(length))
      : UNKNOWN,
  'instr strpos': (value, part) => textOf(value).indexOf(textOf(part)) + 1,
  locate: (part, value) => textOf(value).indexOf(textOf(part)) + 1,
  // What PostgreSQL makes of SIMILAR TO.
  similar_to_escape: (pattern) =>
    `^(?:${textOf(pattern).replace(/\[[^\]]*\]|\\.|[%_.]/g, (part) => ({ '%': '.*', _: '.', '.': '\\.' })[part] ?? part)})$`,
  cast: (value, type) => cast(value, String(type)),
  interval: (amount, unit) => durationOf(`${amount} ${unit}`),
  date: (value) => cast(value, 'date'),
  datetime: (value, change) => (change === undefined ? dateOf(value) : UNKNOWN),
  julianday: (value) => dateOf(value).getTime() / DAY + 2_440_587.5,
  to_days: (value) => Math.floor(dateOf(value).getTime() / DAY) + 719_528,
  unix_timestamp: (value = new Date()) => dateOf(value).getTime() / 1000,
  year: (value) => dateOf(value).getUTCFullYear(),
  'now current_timestamp localtimestamp': () => new Date(),
  'current_date curdate': () => cast(new Date(), 'date'),
  cardinality: count,
  array_length: (value) => count(value) || null,
  json_valid: (value) => jsonOf(value) !== undefined,
  'json_type json_typeof jsonb_typeof': jsonType,
  'json_length json_array_length jsonb_array_length': (value) => count(jsonOf(value)),
};

export const functions = new Map(
  Object.entries(named).flatMap(([names, work]) => names.split(' ').map((name) => [name, work])),
);
