// A column as a field: what Drizzle fills in by itself, and the type in which it wants a value.
import { types } from 'node:util';
import type { Field } from '../rows/row-model';
import type { Column, Database } from './internals';

/** `date`, `json`, `number` and so on, however the version spells them. */
function kindOf({ dataType }: Column): string {
  const [kind, detail] = dataType.split(' ');
  return kind === 'object' ? detail : kind;
}

/** What SQLite's columns hold in these modes, which their types in SQL do not tell. */
const STORED_AS_OTHER: Record<string, string | undefined> = {
  date: 'timestamp',
  boolean: 'boolean',
  json: 'json',
  bigint: 'bigint',
};

/** A point, a line or a vector is derived as the database spells it. */
function figureOf({ columnType }: Column, derived: unknown): unknown {
  const spelt = Object(derived).coordinates ?? derived;
  const numbers = String(spelt)
    .match(/-?[\d.]+/g)!
    .map(Number);
  const [first, second, third] = numbers;
  if (columnType.endsWith('Object')) return { x: first, y: second };
  return columnType.endsWith('ABC') ? { a: first, b: second, c: third } : numbers;
}

/** A custom type is opaque, so it is handed what its driver would hand it. */
function asCustom(column: Column, derived: unknown): unknown {
  try {
    return column.mapFromDriverValue(derived);
  } catch {
    // It reads only what it has written, as one that encrypts does.
    return derived;
  }
}

function convertOne(column: Column, derived: unknown): unknown {
  if (/^Pg(Point|Line|Geometry|(Half)?Vector)/.test(column.columnType)) {
    return figureOf(column, derived);
  }
  switch (kindOf(column)) {
    case 'string':
      if (!types.isDate(derived)) return String(derived);
      return derived.toISOString().slice(0, 19).replace('T', ' ');
    case 'date':
      return new Date(derived as Date);
    case 'number':
      return Number(derived);
    case 'bigint':
      return BigInt(typeof derived === 'number' ? Math.ceil(derived) : (derived as string));
    case 'boolean':
      return Boolean(derived);
    case 'custom':
      return asCustom(column, derived);
    default:
      return derived;
  }
}

function convert(column: Column, derived: unknown, depth = column.dimensions ?? 0): unknown {
  if (derived === undefined) return undefined;
  const { baseColumn } = column;
  if (!Array.isArray(derived) || (!baseColumn && depth === 0)) return convertOne(column, derived);
  return derived.map((item) =>
    baseColumn ? convert(baseColumn, item) : convert(column, item, depth - 1),
  );
}

export function fieldOf(db: Database, name: string, column: Column): Field {
  const { enumValues = [], columnType } = column;
  const isConstant = Object(column.default) !== column.default;
  // SQLite has no DEFAULT among values, so a default that only the table knows is never used.
  const sendsNull = columnType.startsWith('SQLite') && !column.hasDefault;
  return {
    name,
    column: db.dialect.casing?.getColumnCasing(column) ?? column.name,
    isFilled: Boolean(column.defaultFn ?? column.onUpdateFn),
    default: sendsNull ? null : isConstant ? column.default : undefined,
    choices: enumValues.length > 0 ? new Map(enumValues.map((each) => [each, each])) : undefined,
    holdsData: /^(json|custom|array|point|line|geometry)$/.test(kindOf(column)),
    derivedAs: columnType.startsWith('SQLite') ? STORED_AS_OTHER[kindOf(column)] : undefined,
    convert: (derived) => convert(column, derived),
    toColumn: (value) => (value === null ? null : column.mapToDriverValue(value)),
  };
}
