import { createList } from 'factory-jest';
import fc from 'fast-check';
import { DataTypes } from 'sequelize';
import { dialects } from '../support/dialects.mjs';
import { takesUniqueKey, types, validators } from './columns.mjs';
import { useDatabase } from './database.mjs';

const rows = 6;
const numRuns = Number(process.env.RANDOM_MODEL_RUNS ?? 25);

const patternPart = fc
  .tuple(
    fc.constantFrom('[a-z]', '[A-F0-9]', '\\d', '\\w', '(ab|cd|ef)', '[^a-z ]', '[-_.]'),
    fc.constantFrom('', '+', '{2}', '{1,3}', '*'),
  )
  .map((parts) => parts.join(''));

/** Columns whose limits are drawn at random, each with room for enough rows. */
const drawn = fc.oneof(
  fc
    .tuple(
      fc.integer({ min: 2, max: 80 }),
      fc.nat(10),
      fc.nat(10),
      fc.constantFrom('notEmpty', 'isAlpha', 'isAlphanumeric', 'isNumeric', 'isUppercase'),
    )
    .map(([min, more, spare, rule]) => ({
      type: DataTypes.STRING(min + spare),
      validate: { len: [min, min + more], [rule]: true },
      room: 90,
    })),
  fc
    .tuple(
      fc.integer({ min: -30_000, max: 30_000 }),
      fc.nat(200),
      fc.constantFrom('SMALLINT', 'BIGINT', 'DOUBLE'),
    )
    .map(([min, more, type]) => ({
      type: DataTypes[type],
      validate: { min, max: min + more },
      room: more + 1,
    })),
  fc.tuple(fc.integer({ min: 1, max: 12 }), fc.nat(12)).map(([precision, scale]) => ({
    type: DataTypes.DECIMAL(precision, Math.min(scale, precision)),
    room: 10 ** precision,
  })),
  fc.array(patternPart, { maxLength: 4 }).map((parts) => ({
    type: DataTypes.STRING,
    validate: { is: new RegExp(`^${parts.join('')}\\d{2}$`) },
    room: 100,
  })),
);

function schemas(dialect) {
  const known = [
    ...Object.values(types).map(([type, options]) => ({ type, ...options })),
    ...validators.map(([type, options]) => ({ type, ...options })),
  ].filter(({ only }) => only?.includes(dialect) ?? true);
  const column = fc.record({
    shape: fc.oneof(fc.constantFrom(...known), drawn),
    optional: fc.constantFrom(false, false, false, true),
    unique: fc.constantFrom(undefined, true, 'together'),
  });
  const parent = fc.record({
    which: fc.nat(),
    declared: fc.constantFrom('belongsTo', 'hasMany', 'hasOne', 'references'),
    optional: fc.constantFrom(false, false, true),
  });
  const model = fc.record({
    key: fc.constantFrom('serial', 'string', 'uuid', 'integer', 'composite', 'none'),
    columns: fc.array(column, { minLength: 1, maxLength: 6 }),
    parents: fc.array(parent, { maxLength: 2 }),
    options: fc.record({
      paranoid: fc.boolean(),
      underscored: fc.boolean(),
      timestamps: fc.boolean(),
    }),
  });
  return fc.array(model, { minLength: 1, maxLength: 3 });
}

const primaryKeys = {
  serial: () => ({}),
  none: () => ({}),
  string: () => ({ ownKey: { type: DataTypes.STRING(12), primaryKey: true } }),
  uuid: () => ({ ownKey: { type: DataTypes.UUID, primaryKey: true } }),
  integer: () => ({ ownKey: { type: DataTypes.INTEGER, primaryKey: true } }),
  composite: () => ({
    keyKind: { type: DataTypes.ENUM('a', 'b', 'c', 'd'), primaryKey: true },
    keySide: { type: DataTypes.STRING(1), primaryKey: true, validate: { isIn: [['l', 'r']] } },
  }),
};

/** A model may be made as a parent of a parent, many times for one row. */
const mostRows = rows * 13;

function attribute({ shape, optional, unique }, table, dialect) {
  const { type, validate, room = 1000 } = shape;
  const indexable = takesUniqueKey(shape, dialect) && room >= mostRows;
  const key = unique === 'together' ? `${table}_together` : unique;
  const allowNull = optional && !validate?.notNull;
  return { type, validate, allowNull, unique: indexable ? key : undefined };
}

function define(db, specs) {
  const dialect = db.sequelize.getDialect();
  const models = [];
  for (const [index, { key, columns, parents, options }] of specs.entries()) {
    const name = `model${index}`;
    const own = columns.map((column, place) => [
      `column${place}`,
      attribute(column, name, dialect),
    ]);
    const attributes = { ...primaryKeys[key](), ...Object.fromEntries(own) };
    const candidates = models.filter((_, at) => !['composite', 'none'].includes(specs[at].key));
    const links = (candidates.length > 0 ? parents : []).map((link, place) => ({
      ...link,
      Parent: candidates[link.which % candidates.length],
      foreignKey: { name: `parent${place}Key`, allowNull: link.optional },
      as: `${name}Link${place}`,
    }));
    for (const { Parent, foreignKey, optional } of links.filter(
      ({ declared }) => declared === 'references',
    )) {
      const { type, field } = Parent.rawAttributes[Parent.primaryKeyAttribute];
      attributes[foreignKey.name] = {
        type,
        allowNull: optional,
        references: { model: Parent, key: field },
      };
    }
    const Model = db.define(name, attributes, { ...options });
    if (key === 'none') Model.removeAttribute('id');
    for (const { declared, Parent, foreignKey, as } of links) {
      if (declared === 'belongsTo') Model.belongsTo(Parent, { foreignKey, as });
      else if (declared !== 'references') Parent[declared](Model, { foreignKey, as });
    }
    models.push(Model);
  }
  return models;
}

describe.each(dialects)('on $name', (server) => {
  const db = useDatabase(server);

  test('any model gives valid rows, with nothing optional filled in', async () => {
    const property = fc.asyncProperty(schemas(server.dialect), async (specs) => {
      await db.clear();
      const models = define(db, specs);
      await db.sync();
      for (const Model of models) {
        const before = await Model.count();
        const records = await createList(Model, rows);
        expect(await Model.count()).toBe(before + rows);
        const optional = Object.entries(Model.rawAttributes).filter(
          ([, { allowNull }]) => allowNull,
        );
        for (const [name] of optional) expect(records[0].get(name) ?? null).toBeNull();
      }
    });
    await fc.assert(property, { seed: 20_261_221, numRuns });
  });
});
