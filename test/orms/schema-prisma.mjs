import { snakeCase, tables } from './schema.cjs';

const types = {
  ...{ text: 'String', integer: 'Int', bigint: 'BigInt', decimal: 'Decimal', boolean: 'Boolean' },
  ...{ timestamp: 'DateTime', json: 'Json', uuid: 'String', bytes: 'Bytes' },
};
const nativeTypes = { uuid: '@db.Uuid', timestamp: '@db.Timestamptz' };
const providers = { postgres: 'postgresql', mariadb: 'mysql' };

const modelName = (name) => name[0].toUpperCase() + name.slice(1);
const list = (...keys) => `[${keys.filter(Boolean).join(', ')}]`;

function fieldsOf(dialect, name, key, column) {
  const { type, nullable, counted, unique, parent } = column;
  const mark = nullable ? '?' : '';
  const field = [
    `${key} ${types[type]}${mark} @map("${snakeCase(key)}")`,
    counted && '@default(autoincrement())',
    unique && '@unique',
    'default' in column && `@default(${JSON.stringify(column.default)})`,
    dialect === 'postgres' && nativeTypes[type],
  ];
  const relation =
    parent &&
    `${parent.as} ${modelName(parent.to)}${mark} @relation("${name}_${key}", ` +
      `fields: ${list(key, parent.shares)}, references: ${list(parent.key, parent.shares)})`;
  return [field.filter(Boolean).join(' '), relation];
}

const inversesOf = (name) =>
  Object.entries(tables).flatMap(([child, { columns }]) =>
    Object.entries(columns)
      .filter(([, { parent }]) => parent?.to === name)
      .map(
        ([key, { parent, unique }]) =>
          `${parent.inverse} ${modelName(child)}${unique ? '?' : '[]'} @relation("${child}_${key}")`,
      ),
  );

function modelOf(dialect, name, { table, columns, unique = [] }) {
  const lines = [
    ...Object.entries(columns).flatMap((entry) => fieldsOf(dialect, name, ...entry)),
    ...inversesOf(name),
    `@@id(${list(...Object.keys(columns).filter((key) => columns[key].primary))})`,
    ...unique.map((keys) => `@@unique(${list(...keys)})`),
    `@@map("${table}")`,
  ];
  return `model ${modelName(name)} {\n  ${lines.filter(Boolean).join('\n  ')}\n}\n`;
}

/** The tables of schema.cjs, as a schema.prisma that both Prisma 6 and 7 take. */
export const schemaPrisma = (dialect, version = 7) => `generator client {
  provider = "prisma-client-js"
  output = "../generated"
  engineType = "client"
}

datasource db {
  provider = "${providers[dialect] ?? dialect}"
  ${version === 6 ? 'url = env("DATABASE_URL")' : ''}
}

${Object.entries(tables)
  .map((entry) => modelOf(dialect, ...entry))
  .join('\n')}`;
