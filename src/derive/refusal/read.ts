// Reads which of a table's constraints a database holds against a row.
import type { ModelDescription } from '../description';
import { checksOf, type Condition } from '../table/conditions';
import { tableKeysOf } from '../table/indexes';
import { databaseWords, placeOf } from './words';

export interface Refusal {
  kind: 'null' | 'unique' | 'check' | 'foreignKey' | 'other';
  /** What the database said. */
  words: string;
  /** The columns of the constraint, where the words tell them. */
  columns: string[];
  /** Those of them that the model has an attribute for, by its name. */
  attributes: string[];
  condition?: Condition;
}

const kinds = [
  ['unique', /^(Duplicate entry|duplicate key value|UNIQUE constraint failed)/],
  ['check', /check constraint|CONSTRAINT .* failed for/i],
  ['null', /NOT NULL constraint|violates not-null|doesn't have a default|cannot be null/],
  ['foreignKey', /foreign key constraint/i],
] as const;

export function kindOfRefusal(words: string): Refusal['kind'] {
  return kinds.find(([, pattern]) => pattern.test(words))?.[0] ?? 'other';
}

/** In the order in which they are named. */
function columnsNamedIn({ table, attributes }: ModelDescription, words: string): string[] {
  const all =
    table?.table.columns.map(({ name }) => name) ??
    Object.values(attributes).flatMap(({ column }) => column ?? []);
  // SQLite lists each as `table.column`, and a table may have a column of its own name.
  const text = words.replace(/ failed: (?=\S+\.)/, ' ');
  return all
    .filter((each) => placeOf(each, text) >= 0)
    .sort((one, other) => placeOf(one, text) - placeOf(other, text));
}

function columnsOf(model: ModelDescription, kind: Refusal['kind'], words: string): string[] {
  if (kind === 'null') return columnsNamedIn(model, words).slice(0, 1);
  if (kind === 'foreignKey') {
    const keys = model.table?.table.foreignKeys ?? [];
    return keys.filter(({ name }) => placeOf(name, words) >= 0).flatMap(({ columns }) => columns);
  }
  if (kind !== 'unique') return [];
  if (/^UNIQUE constraint failed: (?!index ')/.test(words)) return columnsNamedIn(model, words);
  // MySQL quotes the value first, which may look like anything.
  const named = words.replace(/^Duplicate entry [^]* for key/, '');
  return (
    tableKeysOf(model).find(({ index }) => placeOf(index.name, named) >= 0)?.index.columns ?? []
  );
}

/** For the error of a statement on the model's table. Nothing where no database spoke. */
export function readRefusal(model: ModelDescription, error: unknown): Refusal | undefined {
  const words = databaseWords(error);
  if (!words) return undefined;
  const kind = kindOfRefusal(words);
  const condition =
    kind === 'check'
      ? checksOf(model).find(({ check }) => placeOf(check.name, words) >= 0)
      : undefined;
  const columns = columnsOf(model, kind, words);
  const attributeOf = (column: string): string | undefined =>
    model.table?.attributeOf(column) ??
    Object.keys(model.attributes).find((name) => model.attributes[name].column === column);
  const attributes =
    condition?.attributes ?? columns.flatMap((column) => attributeOf(column) ?? []);
  return { kind, words, columns, attributes, condition };
}
