const { DataSource, EntitySchema } = require('typeorm');
const { snakeCase, tables } = require('./schema.cjs');

const { DATABASE_URL, DIALECT, DRIVER = DIALECT } = process.env;
const isPostgres = DIALECT === 'postgres';

const types = {
  ...{ text: 'varchar', integer: 'integer', bigint: 'bigint', decimal: 'decimal', json: 'json' },
  ...{ boolean: Boolean, uuid: isPostgres ? 'uuid' : 'varchar' },
  ...{ timestamp: isPostgres ? 'timestamptz' : 'datetime', bytes: isPostgres ? 'bytea' : 'blob' },
};

const columnOf = (key, { type, nullable, primary, counted, ...more }) => ({
  ...{ name: snakeCase(key), type: types[type], nullable, primary, default: more.default },
  ...(counted && { generated: 'increment' }),
  ...(type === 'decimal' && { precision: 10, scale: 2 }),
});

const joinColumn = (own, theirs) => ({ name: snakeCase(own), referencedColumnName: theirs });
const relations = Object.fromEntries(Object.keys(tables).map((name) => [name, {}]));

for (const [name, { table, columns, joins = {} }] of Object.entries(tables)) {
  for (const [own, { parent, unique }] of Object.entries(columns)) {
    if (!parent) continue;
    const { to, key, as, inverse, shares } = parent;
    relations[name][as] = {
      ...{ type: unique ? 'one-to-one' : 'many-to-one', target: to, inverseSide: inverse },
      joinColumn: [joinColumn(own, key), ...(shares ? [joinColumn(shares, shares)] : [])],
    };
    const type = unique ? 'one-to-one' : 'one-to-many';
    relations[to][inverse] = { type, target: name, inverseSide: as };
  }
  const keys = Object.keys(joins);
  for (const [own, other] of keys.length > 0 ? [keys, keys.toReversed()] : []) {
    const [from, target] = [own, other].map((key) => columns[key].parent.to);
    const ends = { joinColumn: joinColumn(own, 'id'), inverseJoinColumn: joinColumn(other, 'id') };
    relations[from][joins[own]] = {
      ...{ type: 'many-to-many', target, inverseSide: joins[other] },
      ...(own === keys[0] && { joinTable: { name: table, ...ends } }),
    };
  }
}

const schemas = Object.fromEntries(
  Object.entries(tables).map(([name, { table, columns }]) => [
    name,
    new EntitySchema({
      ...{ name, tableName: table, relations: relations[name] },
      columns: Object.fromEntries(
        Object.entries(columns).map(([key, column]) => [key, columnOf(key, column)]),
      ),
    }),
  ]),
);

const place = DIALECT === 'sqlite' ? { database: DATABASE_URL } : { url: DATABASE_URL };
const source = new DataSource({ type: DRIVER, ...place, entities: Object.values(schemas) });

module.exports = { schemas, source };
