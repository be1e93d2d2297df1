import { inspect, types } from 'node:util';
import { abridged } from '../../src/debug/sql-text';
import { nameOfSubject } from '../../src/factory/definition/find-model';
import { isModelSubject, isRecord, keyOf, storedModelOf } from '../../src/factory/records';
import { attributesOf, holdsText } from './attributes';

const LONGEST_VALUE = 80;
const MOST_LINES = 10;
const BRIEFLY = {
  depth: 2,
  breakLength: Infinity,
  compact: true,
  maxArrayLength: 10,
  maxStringLength: LONGEST_VALUE,
};
/** Room for a long list of columns, which is left out of the line that is shown. */
const STATEMENT_HEAD = 20_000;

export function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}…` : text;
}

export function printStatement(sql: string): string {
  return shorten(abridged(sql.slice(0, STATEMENT_HEAD)), 200);
}

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

/** One short line, whatever the value's size or shape. */
export function printValue(value: unknown): string {
  if (isRecord(value)) return printRecord(value);
  if (isModelSubject(value)) return `the model ${nameOfSubject(value)}`;
  if (types.isPromise(value)) return 'a promise';
  if (ArrayBuffer.isView(value)) return `<${plural(value.byteLength, 'byte')}>`;
  if (Array.isArray(value) && value.some(isRecord)) return `an array of ${value.length}`;
  const asymmetric = value as { toAsymmetricMatcher?: () => string } | null | undefined;
  const text =
    typeof asymmetric?.toAsymmetricMatcher === 'function'
      ? asymmetric.toAsymmetricMatcher()
      : inspect(value, BRIEFLY);
  const lines = text.slice(0, 10 * LONGEST_VALUE).split('\n');
  return shorten(lines.map((line) => line.trim()).join(' '), LONGEST_VALUE);
}

export function printAttributes(record: object, names: readonly string[]): string {
  const model = storedModelOf(record);
  return names.map((name) => `${name}: ${printValue(model.get(record, name))}`).join(', ');
}

/** The model and primary key, then `also`: `User { id: 1 }`. */
export function printRecord(record: object, also: readonly string[] = []): string {
  const names = [...Object.keys(keyOf(record) ?? {}), ...also];
  const model = storedModelOf(record);
  const label = `${model.stateOf(record) === 'new' ? 'an unsaved ' : ''}${model.name}`;
  return names.length > 0 ? `${label} { ${printAttributes(record, names)} }` : label;
}

/** A record with its first text column too, by which a reader can tell it from its fellows. */
export function printNamedRecord(record: object): string {
  const model = storedModelOf(record);
  const [telling] =
    Object.entries(attributesOf(model)).find(
      ([name, attribute]) =>
        !model.primaryKey.includes(name) &&
        !/password|secret|token|hash|salt/i.test(name) &&
        typeof model.get(record, name) === 'string' &&
        attribute.column &&
        holdsText(attribute),
    ) ?? [];
  return printRecord(record, telling === undefined ? [] : [telling]);
}

/** The first lines of a list that may be long. */
export function printList<Item>(
  items: readonly Item[],
  print: (item: Item) => string,
  most = MOST_LINES,
): string[] {
  const lines = items.slice(0, most).map(print);
  return items.length > most ? [...lines, `… and ${items.length - most} more`] : lines;
}

/** `a, b and c` */
export function printNames(names: readonly string[]): string {
  return names.length > 1 ? `${names.slice(0, -1).join(', ')} and ${names.at(-1)}` : names[0];
}
