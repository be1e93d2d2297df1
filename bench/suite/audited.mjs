// Writes a suite that cleans up by itself, on a schema whose writes no text tells of: 100 tables
// with an audit trigger that uses dynamic SQL, a materialized view and 100,000 seeded rows.
import fs from 'node:fs';
import path from 'node:path';

const TABLES = 100;
const range = (count) => Array.from({ length: count }, (_, index) => index);

const tableOf = (n) => `
CREATE TABLE things${n} (id serial PRIMARY KEY, name text, "parentId" int ${n ? `REFERENCES things${Math.floor((n - 1) / 5)}` : ''});
CREATE TABLE things${n}_audit (id serial PRIMARY KEY, action text, data jsonb);
CREATE TRIGGER audited AFTER INSERT OR UPDATE OR DELETE ON things${n} FOR EACH ROW EXECUTE FUNCTION audit();`;

export const SCHEMA = `
CREATE FUNCTION audit() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
  EXECUTE format('INSERT INTO %I (action, data) VALUES ($1, $2)', TG_TABLE_NAME || '_audit')
    USING TG_OP, to_jsonb(coalesce(NEW, OLD));
  RETURN NULL;
END $$;
${range(TABLES).map(tableOf).join('')}
ALTER TABLE things${TABLES - 1} DISABLE TRIGGER audited;
INSERT INTO things${TABLES - 1} (name) SELECT 'seeded ' || n FROM generate_series(1, 100000) n;
ALTER TABLE things${TABLES - 1} ENABLE TRIGGER audited;
CREATE MATERIALIZED VIEW totals AS SELECT count(*)::int AS n FROM things1;
`;

const models = (url) => `const { DataTypes, Sequelize } = require('sequelize');
const sequelize = new Sequelize('${url}', { logging: false, define: { timestamps: false, freezeTableName: true } });
const things = Array.from({ length: ${TABLES} }, (_, n) =>
  sequelize.define('things' + n, { name: DataTypes.TEXT, parentId: DataTypes.INTEGER }));
module.exports = { sequelize, things };
`;

const tests = (file) => `const { sequelize, things } = require('../models');
const [Parent, Child, Seeded] = [things[0], things[1], things.at(-1)];
afterEach(async () => {
  for (const model of [things[${6 + (file % 5)}], Child, Parent]) await model.destroy({ where: {} });
});
afterAll(() => sequelize.close());
async function family() {
  const parent = await Parent.create({ name: 'parent' });
  for (let n = 0; n < 3; n++) {
    const child = await Child.create({ name: 'child', parentId: parent.id });
    if (n === 0) await things[${6 + (file % 5)}].create({ parentId: child.id });
  }
}
test.each([0, 1, 2, 3, 4, 5, 6, 7])('test %i', async () => {
  await family();
  expect(await Child.count()).toBe(3);
});
test('refreshes the view', async () => {
  await family();
  await sequelize.query('REFRESH MATERIALIZED VIEW totals');
  expect(await sequelize.query('TABLE totals', { plain: true, type: 'SELECT' })).toEqual({ n: 3 });
});
test('updates a seeded row', async () => {
  const row = await Seeded.findByPk(${file + 1});
  const { name } = row;
  await row.update({ name: 'changed' });
  expect((await row.reload()).name).toBe('changed');
  await row.update({ name });
});
`;

/** The database at `url` has the schema already, for the suite that runs without us. */
export function writeAudited(root, { url, files, isOurs }) {
  const texts = {
    'package.json': '{}',
    'jest.config.js': `module.exports = { ${isOurs ? "preset: 'factory-jest'," : ''} testTimeout: 60000 };`,
    'models.js': models(url),
    ...(isOurs && {
      'schema.sql': SCHEMA,
      'factory-jest.config.js':
        "module.exports = { models: 'models.js', schema: { sql: 'schema.sql' } };",
    }),
    ...Object.fromEntries(range(files).map((n) => [`test/file-${n}.test.js`, tests(n)])),
  };
  fs.mkdirSync(path.join(root, 'test'), { recursive: true });
  for (const [file, text] of Object.entries(texts)) fs.writeFileSync(path.join(root, file), text);
}
