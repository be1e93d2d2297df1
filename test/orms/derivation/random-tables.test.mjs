import { createList } from 'factory-jest';
import fc from 'fast-check';
import { DataTypes } from 'sequelize';
import { places, usePlace } from './places.mjs';

const rows = 11;
const numRuns = Number(process.env.RANDOM_MODEL_RUNS ?? 12);

/** Each has room for every row that a run can make, unless it says that it has few values. */
const columnKind = fc.oneof(
  fc.tuple(fc.integer({ min: 3, max: 30 }), fc.nat(2)).map(([length, fewer]) => ({
    sql: `VARCHAR(${length})`,
    types: [DataTypes.STRING(length), DataTypes.TEXT],
    check: (name) => `length(${name}) >= ${length - fewer}`,
  })),
  fc.uniqueArray(fc.constantFrom('new', 'Done', "it''s", 'é'), { minLength: 1 }).map((values) => ({
    sql: 'VARCHAR(9)',
    types: [DataTypes.STRING(9), DataTypes.STRING],
    check: (name) => `${name} IN (${values.map((value) => `'${value}'`)})`,
    isFew: true,
  })),
  fc.integer({ min: -30_000, max: 30_000 }).map((low) => ({
    sql: 'SMALLINT',
    types: [DataTypes.SMALLINT, DataTypes.BIGINT],
    check: (name) => `${name} BETWEEN ${low} AND ${low + 900}`,
  })),
  fc.nat(80).map((low) => ({
    sql: 'DECIMAL(4,2)',
    types: [DataTypes.DECIMAL(4, 2), DataTypes.DECIMAL(10, 2)],
    check: (name) => `${name} > ${low} AND ${name} < ${low + 9}`,
  })),
  fc.integer({ min: 1990, max: 2035 }).map((year) => ({
    sql: 'DATE',
    types: [DataTypes.DATEONLY, DataTypes.DATEONLY],
    check: (name) => `${name} >= '${year}-01-01'`,
  })),
);

const flags = (...names) => Object.fromEntries(names.map((name) => [name, fc.boolean()]));
const column = fc.record({
  kind: columnKind,
  ...flags('required', 'unique', 'checked', 'knowsRequired', 'knowsUnique', 'knowsType'),
});
const table = fc.record({
  columns: fc.array(column, { minLength: 1, maxLength: 4 }),
  pair: fc.constantFrom(
    'low < high',
    'low > high + 40',
    'low = high',
    'low IS NULL OR high IS NULL',
    'low IS NOT NULL OR high IS NOT NULL',
  ),
  parent: fc.constantFrom('none', 'plain', 'sharing an owner'),
  ...flags('pairRequired', 'pairUnique', 'knowsParent', 'hasModel'),
});

function tableSql({ columns, pair, pairRequired, pairUnique, parent }, at) {
  const parts = columns.flatMap(({ kind, required, unique, checked }, place) => [
    `field_${place} ${kind.sql}${required ? ' NOT NULL' : ''}${unique && !kind.isFew ? ' UNIQUE' : ''}`,
    ...(checked ? [`CHECK (${kind.check(`field_${place}`)})`] : []),
  ]);
  const bound = pairRequired && !pair.includes('NULL') ? ' NOT NULL' : '';
  parts.push(`low INTEGER${bound}`, `high INTEGER${bound}`, `CHECK (${pair})`);
  if (pairUnique) parts.push('UNIQUE (low, high)');
  parts.push('owner_id INTEGER NOT NULL', 'UNIQUE (id, owner_id)');
  if (at > 0 && parent !== 'none') {
    const shared = parent === 'plain' ? '' : ', owner_id';
    parts.push('parent_id INTEGER NOT NULL');
    parts.push(`FOREIGN KEY (parent_id${shared}) REFERENCES table${at - 1} (id${shared})`);
  }
  // SQLite wants the columns first.
  const isConstraint = (part) => Number(/^[A-Z]/.test(part));
  return `CREATE TABLE table${at} ($ID, ${parts.sort((a, b) => isConstraint(a) - isConstraint(b))})`;
}

function defineModel(db, { columns, parent, knowsParent }, at) {
  const own = columns.map(({ kind, required, unique, ...knows }, place) => [
    `attribute${place}`,
    {
      field: `field_${place}`,
      type: kind.types[knows.knowsType ? 0 : 1],
      allowNull: !(required && knows.knowsRequired),
      unique: unique && !kind.isFew && knows.knowsUnique,
    },
  ]);
  const keys = { low: 'INTEGER', high: 'INTEGER', ownerId: 'INTEGER' };
  const hasParent = at > 0 && parent !== 'none';
  const Model = db.model(`table${at}`, {
    ...Object.fromEntries(own),
    ...keys,
    ...(hasParent && { parentId: 'INTEGER' }),
  });
  const Parent = db.sequelize.models[`table${at - 1}`];
  if (hasParent && Parent && knowsParent) Model.belongsTo(Parent, { as: 'parent' });
  return Model;
}

describe.each(places)('for $orm on $name', (server) => {
  const db = usePlace(server);

  test('any table takes derived rows, whatever part of its constraints the model knows', async () => {
    const property = fc.asyncProperty(
      fc.array(table, { minLength: 1, maxLength: 3 }),
      async (specs) => {
        await db.clear();
        await db.migrate(...specs.map(tableSql));
        const models = specs.map(
          (spec, at) => (spec.hasModel || at === specs.length - 1) && defineModel(db, spec, at),
        );
        for (const [at, Model] of models.entries()) {
          if (!Model) continue;
          const before = await db.count(`table${at}`);
          const [record] = await createList(`table${at}`, rows);
          expect(await db.count(`table${at}`)).toBe(before + rows);
          const optional = specs[at].columns.flatMap(({ required }, place) =>
            required ? [] : `${server.isPlain ? 'field' : 'attribute'}${place}`,
          );
          for (const name of optional) expect(record[name] ?? null).toBeNull();
        }
      },
    );
    await fc.assert(property, { seed: 20_261_224, numRuns });
  });
});
