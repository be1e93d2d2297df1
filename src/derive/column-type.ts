/** A column's type, reduced to what decides which values fit. */
export type ColumnType =
  | { kind: 'text' | 'binary'; maxLength: number }
  | { kind: 'number'; min: number; max: number; scale: number | undefined }
  | { kind: 'choice'; values: readonly unknown[] }
  | { kind: 'array' | 'range'; of: ColumnType }
  | { kind: 'geometry'; shape: string }
  | { kind: 'literal'; at(index: number): unknown }
  | { kind: 'boolean' | 'timestamp' | 'day' | 'time' | 'uuid' | 'json' | 'hstore' }
  | { kind: 'inet' | 'cidr' | 'macaddr' | 'interval' };

interface Size {
  length?: number;
  scale?: number;
  unsigned?: boolean;
}

const integerBits: Record<string, number> = {
  ...{ TINYINT: 8, SMALLINT: 16, INT2: 16, MEDIUMINT: 24 },
  ...{ INTEGER: 32, INT: 32, INT4: 32, BIGINT: 64, INT8: 64 },
};
const plainKinds = {
  boolean: /^(BOOL|BOOLEAN)$/,
  timestamp: /^(DATETIME|TIMESTAMP|TIMESTAMPTZ)$/,
  day: /^DATE$/,
  time: /^(TIME|TIMETZ)$/,
  uuid: /^UUID/,
  json: /^JSONB?$/,
  hstore: /^HSTORE$/,
  inet: /^INET$/,
  cidr: /^CIDR$/,
  macaddr: /^MACADDR$/,
  interval: /^INTERVAL$/,
} as const;

/** The type with this name in SQL, given in capitals. */
export function namedType(name: string, { length, scale, unsigned }: Size): ColumnType | undefined {
  if (name in integerBits) {
    const half = 2 ** (integerBits[name] - 1);
    const [min, max] = unsigned ? [0, 2 * half - 1] : [-half, half - 1];
    return { kind: 'number', min, max, scale: 0 };
  }
  if (/^(DECIMAL|NUMERIC|DEC|FLOAT[48]?|REAL|DOUBLE|NUMBER|MONEY)$/.test(name)) {
    // The one argument of FLOAT(24) counts bits, not digits.
    const digits = scale ?? (length && /^(DEC|NUMERIC)/.test(name) ? 0 : undefined);
    const tooBig = length && digits !== undefined ? 10 ** (length - digits) : Infinity;
    const max = tooBig * (1 - Number.EPSILON);
    return { kind: 'number', min: unsigned ? 0 : -max, max, scale: digits };
  }
  if (name === 'YEAR') return { kind: 'number', min: 1901, max: 2155, scale: 0 };
  const maxLength = length ?? (name.startsWith('TINY') ? 255 : Infinity);
  if (/CHAR|TEXT|STRING|TSVECTOR/.test(name)) return { kind: 'text', maxLength };
  if (/BLOB|BINARY|BYTEA/.test(name)) return { kind: 'binary', maxLength };
  const plain = Object.entries(plainKinds).find(([, pattern]) => pattern.test(name));
  return plain && { kind: plain[0] as keyof typeof plainKinds };
}

/** Reads a type in SQL, such as `VARCHAR(20)`. One that is not known is taken for text. */
export function columnType(sql: string): ColumnType {
  if (sql.endsWith('[]')) return { kind: 'array', of: columnType(sql.slice(0, -2)) };
  const name = /^\s*(\w*)/.exec(sql)![1].toUpperCase();
  if (name === 'ENUM' || name === 'SET') {
    const quoted = [...sql.matchAll(/'((?:[^']|'')*)'/g)];
    return { kind: 'choice', values: quoted.map(([, value]) => value.replaceAll("''", "'")) };
  }
  const [, length, scale] = /\((\d+)(?:\s*,\s*(\d+))?\)/.exec(sql) ?? [];
  const size = { length: count(length), scale: count(scale), unsigned: /UNSIGNED/i.test(sql) };
  if (/^(CHAR|CHARACTER)$/i.test(sql.trim())) size.length = 1;
  return namedType(name, size) ?? { kind: 'text', maxLength: Infinity };
}

export function count(value: unknown): number | undefined {
  return /^\d+$/.test(String(value)) ? Number(value) : undefined;
}
