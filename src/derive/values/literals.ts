// The types that drivers have no JavaScript value for, and take in the database's own spelling.
import type { ColumnType } from '../column-type';

const day = (n: number): string => new Date(Date.UTC(2020, 0, n)).toISOString().slice(0, 10);

/** Side by side, so that an exclusion constraint is met too. */
function range(n: number, [, bound, multi]: string[]): string {
  const [from, to] = [2 * n - 1, 2 * n].map((end) => (/^(int|num)/.test(bound) ? end : day(end)));
  return multi ? `{[${from},${to})}` : `[${from},${to})`;
}

const ring = (n: number): number[][] => [
  [n, 0],
  [n + 1, 0],
  [n + 1, 1],
  [n, 0],
];
const SHAPES = ['point', 'linestring', 'polygon', 'multipoint', 'multilinestring', 'multipolygon'];

/** A shape in well-known binary, with coordinates that are a valid latitude and longitude. */
function wkb(shape: string, n: number): Buffer {
  const whole = (value: number): Buffer => Buffer.from(Uint32Array.of(value).buffer);
  const points = ring((n % 8000) / 100).map((point) =>
    Buffer.from(Float64Array.from(point).buffer),
  );
  const code = shape.endsWith('collection') ? 7 : SHAPES.indexOf(shape) + 1 || 1;
  const bodies = [[points[0]], [whole(2), points[0], points[1]], [whole(1), whole(4), ...points]];
  const body = bodies[code - 1] ?? [whole(1), wkb(SHAPES[(code - 4) % 3], n)];
  return Buffer.concat([Buffer.of(1), whole(code), ...body]);
}

type Spelling = [type: RegExp, spell: (n: number, match: string[]) => unknown];

const postgres: Spelling[] = [
  [/^(int4|int8|num|date|ts|tstz)(multi)?range$/, range],
  [/^point$/, (n) => `(${n},${n})`],
  [/^(line|lseg|box|path|polygon)$/, (n) => `((0,0),(${n},1))`],
  [/^circle$/, (n) => `<(0,0),${n}>`],
  [
    /^bit(?: varying)?(?:\((\d+)\))?$/,
    (n, [, size = 32]) => n.toString(2).padStart(+size, '0').slice(-size),
  ],
  [/^(oid|xid8?)$/, (n) => n],
  [/^pg_lsn$/, (n) => `0/${n.toString(16)}`],
  [/^macaddr8$/, (n) => `02${n.toString(16).padStart(14, '0')}`],
  [/^jsonpath$/, (n) => `$[${n}]`],
  [/^(?:\w+\.)?(ltree|lquery|tsquery)$/, (n) => `item${n}`],
  [/^(?:\w+\.)?hstore$/, (n) => `"n"=>"${n}"`],
  [
    /^(?:\w+\.)?(?:half)?vec(?:tor)?(?:\((\d+)\))?$/,
    (n, [, size = 3]) => `[${Array(+size).fill(n)}]`,
  ],
  [
    /^(?:\w+\.)?geo(?:metry|graphy)(?:\(([a-z]+).*)?$/,
    (n, [, shape = '']) => wkb(shape, n).toString('hex'),
  ],
];

const mysql: Spelling[] = [
  [
    /^bit\((\d+)\)$/,
    (n, [, size]) =>
      Buffer.from(
        BigInt.asUintN(+size, BigInt(n - 1))
          .toString(16)
          .padStart(2 * Math.ceil(+size / 8), '0'),
        'hex',
      ),
  ],
  // The server's own form has the reference system in front.
  [
    /^(geometry|geom\w*collection|(multi)?(point|linestring|polygon))$/,
    (n, [shape]) => Buffer.concat([Buffer.alloc(4), wkb(shape, n)]),
  ],
  [/^inet4$/, (n) => `10.${(n >> 16) & 255}.${(n >> 8) & 255}.${n & 255}`],
  [/^inet6$/, (n) => `2001:db8::${(n >> 16).toString(16)}:${(n & 0xffff).toString(16)}`],
];

const spellings: Record<string, Spelling[]> = { postgres, mysql, mariadb: mysql };

/** Nothing for a type of the usual kinds. */
export function literalType(sql: string, dialect: string): ColumnType | undefined {
  if (sql.endsWith('[]')) {
    const of = literalType(sql.slice(0, -2), dialect);
    return of && { kind: 'array', of };
  }
  for (const [pattern, spell] of spellings[dialect] ?? []) {
    const match = pattern.exec(sql.toLowerCase());
    if (match) return { kind: 'literal', at: (index) => spell(index + 1, match) };
  }
  return undefined;
}
