// The catalogue on its way from the template to a test, to lint and to generate.
import fs from 'node:fs';
import { Sequelize } from 'sequelize';
import { emptyDatabase } from '../support/database.mjs';
import { dialects } from '../support/dialects.mjs';
import { project } from '../support/project.mjs';

const server = dialects.find(({ dialect }) => dialect === 'postgres') ?? dialects[0];

const models = (url) => `const { DataTypes: T, Sequelize } = require('sequelize');
const sequelize = new Sequelize(${JSON.stringify(url)}, { logging: false, define: { timestamps: false, underscored: true } });
const Role = sequelize.define('RoleModel', { name: T.STRING }, { tableName: 'roles' });
const Shop = sequelize.define('shops', { title: T.STRING, opens: T.INTEGER, closes: T.INTEGER }, { tableName: 'shops' });
const Till = sequelize.define('cash_till', {}, { tableName: 'tills' });
Till.belongsTo(Shop, { as: 'shop' });
Shop.afterCreate((shop) => Till.create({ shopId: shop.id }));
sequelize.define('Safe', { pin: T.STRING }, { tableName: 'safes' });
module.exports = { sequelize, Role, Shop, Till };`;

const id = `id ${server.dialect === 'postgres' ? 'SERIAL' : 'INTEGER'} PRIMARY KEY`;
const tables = [
  `roles (${id}, name VARCHAR(255) NOT NULL UNIQUE)`,
  `shops (${id}, title VARCHAR(255) NOT NULL UNIQUE, opens INTEGER NOT NULL, closes INTEGER NOT NULL, CHECK (opens < closes))`,
  `tills (${id}, shop_id INTEGER NOT NULL UNIQUE REFERENCES shops)`,
  `safes (${id}, pin VARCHAR(255) NOT NULL CHECK (replace(pin, '-', '') = pin))`,
];

const config = `module.exports = {
  lint: { advice: 'error' },
  async schema(sequelize) {
    for (const table of ${JSON.stringify(tables)}) await sequelize.query('CREATE TABLE ' + table);
  },
  seed: (sequelize) => sequelize.query("INSERT INTO roles VALUES (1, 'name-1'), (2, 'name-2')"),
};`;

const tests = `const { Role, Shop, Till } = require('../../models');
test('build knows the table and its seeds, and sends no SQL', async () => {
  await expect(() => expect(build(Role).name).toBe('name-3')).toMakeQueries(0);
});
test('ids go on from the seed', async () => expect((await create(Role)).id).toBe(3));
describe('a shop from beforeAll', () => {
  let shop;
  beforeAll(async () => (shop = await create(Shop)));
  test.each([1, 2])('has its till taken over in test %i', async () => {
    await create(Till, { shop });
    expect(await Till.count()).toBe(1);
  });
});`;

test('tests pass before and after generate, and only the command tells of drift', async () => {
  const { url, drop } = await emptyDatabase(server);
  onTestFinished(drop);
  const app = project('jest', {
    'models/index.js': models(url),
    'factory-jest.config.js': config,
    'src/__tests__/shop.js': tests,
  });
  const before = await app.run();
  expect(before.passed, before.output).toBe(4);

  const generated = await app.cli(['generate']);
  expect(generated.code, generated.output).toBe(0);
  expect(generated.output).toMatch(
    /safe.factory.js, as a comment: Cannot derive Safe.pin: .*CHECK/,
  );
  // Jest would take a file within __tests__ for a test.
  expect(fs.readdirSync(app.at('src/factories')).sort()).toEqual(
    ['cash-till', 'role', 'safe', 'shop'].map((name) => `${name}.factory.js`),
  );
  const shop = app.read('src/factories/shop.factory.js');
  expect(shop).toContain("defineFactory('shop', {");
  expect(shop).toContain(
    'title: sequence((n) => `title-${n}`), // only the table demands NOT NULL, UNIQUE',
  );
  expect(shop).toMatch(/Only the table demands CHECK \(+opens < closes\)+\n {2}derive: true/);

  const linted = await app.cli(['lint']);
  expect([linted.code, linted.output]).toEqual([
    0,
    expect.stringContaining('title is NOT NULL only in the table.'),
  ]);

  // A damaged cache is rebuilt.
  const cache = app.at('node_modules/.cache');
  const files = fs
    .readdirSync(cache, { recursive: true })
    .filter((file) => file.endsWith('.catalogue'));
  expect(files).not.toEqual([]);
  for (const file of files) fs.writeFileSync(`${cache}/${file}`, '{"tables":');
  const after = await app.run();
  expect(after.passed, after.output).toBe(4);
  expect(after.output).not.toContain('only in the table');
});

test.runIf(server.dialect === 'postgres')(
  "with no template, the configured database's catalogue is read",
  async () => {
    const { url, drop } = await emptyDatabase(server);
    onTestFinished(drop);
    const sequelize = new Sequelize(url, { logging: false });
    await sequelize.query(tables.map((table) => `CREATE TABLE ${table}`).join(';'));
    await sequelize.close();
    const app = project('jest', {
      'models/index.js': models(url),
      'factory-jest.config.js': "module.exports = { database: 'configured' };",
      'shop.test.js': "test('a shop', () => create('shops'));",
    });
    const { passed, output } = await app.run();
    expect(passed, output).toBe(1);
  },
);
