// A derived value in the form that an entity's property has: as TypeORM would have read it.
import { createHash } from 'node:crypto';
import type { Driver } from 'typeorm';
import type { Field } from '../rows/row-model';
import type { Column } from './internals';

/** What these hold, which their types in SQL need not tell. */
const STORED_AS_OTHER = new Map<unknown, string>([
  [Boolean, 'boolean'],
  ...Object.entries({ boolean: 'boolean', bool: 'boolean', uuid: 'uuid', json: 'json' }),
  ...Object.entries({ 'simple-json': 'json', 'simple-array': 'text[]', set: 'text[]' }),
]);

const transformersOf = ({ transformer }: Column) => [transformer ?? []].flat();

const fromStored = (column: Column, stored: unknown): unknown =>
  transformersOf(column).reduceRight((value, each) => each.from(value), stored);

const toStored = (column: Column, given: unknown): unknown =>
  transformersOf(column).reduce((value, each) => each.to(value), given);

/** Servers' drivers give decimals and big integers as text. */
function asRead(driver: Driver, column: Column, derived: unknown): unknown {
  const isText = !driver.options.type.includes('sqlite');
  if (/^(decimal|numeric|dec|fixed|bigint|int8)$/.test(String(column.type)) && !column.isArray) {
    if (!isText) return Number(derived);
    return column.scale ? Number(derived).toFixed(column.scale) : String(derived);
  }
  if (!/^(date|time)$/.test(String(column.type)) || column.isArray) return derived;
  return driver.prepareHydratedValue(derived, Object.create(column, { transformer: {} }));
}

/** Other values that fit the column, as distinct as the derived ones are. */
function alternativesTo(stored: unknown, { length }: Column): unknown[] {
  if (typeof stored === 'number') return [1, 0];
  if (typeof stored !== 'string') return [];
  const digest = createHash('sha512').update(stored).digest('hex');
  // As long as the column, or else as a SHA-1 or the address of an account on a blockchain.
  const hexAfter = (prefix: string): string =>
    prefix + digest.slice(0, Number(length) ? Number(length) - prefix.length : 40);
  const number = parseInt(digest.slice(0, 7), 16);
  return [
    ...[String(number), hexAfter(''), hexAfter('0x'), JSON.stringify({ number })],
    digest.replace(/^(.{8})(.{4})(.{3})(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5'),
    ...[`user${number}@example.com`, `https://example.com/${number}`],
  ];
}

/** Whether the transformers can store it. They say that they cannot by throwing. */
function attempt(column: Column, make: () => unknown): unknown {
  try {
    const value = make();
    return value == null || Number.isNaN(value) || toStored(column, value) == null
      ? undefined
      : value;
  } catch {
    return undefined;
  }
}

function transformed(column: Column, stored: unknown): unknown {
  const read = (value: unknown): unknown => attempt(column, () => fromStored(column, value));
  // One that encrypts or hashes reads only what it has written.
  let value = read(stored) ?? attempt(column, () => stored);
  for (const other of value === undefined ? alternativesTo(stored, column) : [])
    value ??= read(other);
  return value ?? stored;
}

/** TypeORM also hands them the value of a property that is not set. */
function needsValue(column: Column): boolean {
  try {
    toStored(column, undefined);
    return false;
  } catch {
    return !column.isGenerated;
  }
}

export function valueRules(driver: Driver, column: Column): Partial<Field> {
  const { transformer, type, isArray } = column;
  const one = (stored: unknown): unknown => (transformer ? transformed(column, stored) : stored);
  const isList = isArray || type === 'set';
  const choices = column.enum?.map((each) => [String(each), isList ? each : one(each)] as const);
  return {
    choices: choices && new Map(choices),
    isRequired: needsValue(column),
    derivedAs: isArray ? undefined : STORED_AS_OTHER.get(type),
    holdsData: Boolean(transformer) || /^simple-(json|array)$/.test(String(type)),
    convert: (derived) => (derived == null ? derived : one(asRead(driver, column, derived))),
    toColumn: (value) => driver.preparePersistentValue(value, column),
  };
}
