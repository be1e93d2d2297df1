import { snakeCase, tables } from './schema.cjs';

const types = {
  //          PostgreSQL, MySQL, SQLite
  text: ['VARCHAR(100)', 'VARCHAR(100)', 'VARCHAR(100)'],
  integer: ['INTEGER', 'INTEGER', 'INTEGER'],
  bigint: ['BIGINT', 'BIGINT', 'BIGINT'],
  decimal: ['DECIMAL(10, 2)', 'DECIMAL(10, 2)', 'DECIMAL(10, 2)'],
  boolean: ['BOOLEAN', 'BOOLEAN', 'BOOLEAN'],
  timestamp: ['TIMESTAMPTZ', 'DATETIME(3)', 'DATETIME'],
  json: ['JSONB', 'JSON', 'JSON'],
  uuid: ['UUID', 'CHAR(36)', 'UUID'],
  bytes: ['BYTEA', 'BLOB', 'BLOB'],
  counter: [
    'SERIAL PRIMARY KEY',
    'INTEGER PRIMARY KEY AUTO_INCREMENT',
    'INTEGER PRIMARY KEY AUTOINCREMENT',
  ],
};
const positions = { postgres: 0, mysql: 1, mariadb: 1, sqlite: 2 };

const list = (...keys) => `(${keys.filter(Boolean).map(snakeCase).join(', ')})`;

function columnSql(dialect, key, { type, counted, nullable, unique, default: fallback }) {
  return [
    snakeCase(key),
    types[counted ? 'counter' : type][positions[dialect]],
    !nullable && 'NOT NULL',
    unique && 'UNIQUE',
    fallback !== undefined &&
      `DEFAULT ${typeof fallback === 'string' ? `'${fallback}'` : fallback}`,
  ]
    .filter(Boolean)
    .join(' ');
}

function tableSql(dialect, { table, columns, checks = {}, unique = [] }) {
  const entries = Object.entries(columns);
  const primary = entries.filter(([, each]) => each.primary && !each.counted).map(([key]) => key);
  const keys = entries
    .filter(([, { parent }]) => parent)
    .map(
      ([
        own,
        {
          parent: { to, key, shares, onDelete },
        },
      ]) =>
        `FOREIGN KEY ${list(own, shares)} REFERENCES ${tables[to].table} ${list(key, shares)} ON DELETE ${onDelete}`,
    );
  const parts = [
    ...entries.map((entry) => columnSql(dialect, ...entry)),
    ...(primary.length > 0 ? [`PRIMARY KEY ${list(...primary)}`] : []),
    ...unique.map((keys) => `UNIQUE ${list(...keys)}`),
    ...keys,
    ...Object.entries(checks).map(([name, sql]) => `CONSTRAINT ${name} CHECK (${sql})`),
  ];
  return `CREATE TABLE ${table} (\n  ${parts.join(',\n  ')}\n);\n`;
}

export const schemaSql = (dialect) =>
  Object.values(tables)
    .map((table) => tableSql(dialect, table))
    .join('');
