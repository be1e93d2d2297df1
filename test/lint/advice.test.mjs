import { randomUUID } from 'node:crypto';
import { association, defineFactory, lint, many, sequence } from 'factory-jest';
import { DataTypes as T } from 'sequelize';
import { configureFactories } from '../../src/factory';
import { lintProject } from '../../src/lint/lint-project';
import { withRollback } from '../../src/lint/rollback';
import { required, useDatabase } from '../derive/database.mjs';
import { dialects } from '../support/dialects.mjs';

async function advice(settings = {}, context = {}) {
  const report = await withRollback(() => lintProject(settings, context));
  expect(report.failures).toEqual([]);
  return report.advice;
}
const kinds = async (...args) =>
  (await advice(...args)).map(({ label, kind }) => `${label}: ${kind}`);

function useShop(server) {
  const db = useDatabase(server);
  beforeEach(async () => {
    db.Shop = db.define('shop', { code: required(T.STRING, { unique: true }), city: T.STRING });
    db.Item = db.define(
      'item',
      { name: required(T.STRING) },
      { indexes: [{ unique: true, fields: ['name', 'shopId'] }] },
    );
    db.Shop.hasMany(db.Item);
    db.Item.belongsTo(db.Shop);
    await db.sync();
  });
  return db;
}
const code = () => sequence((n) => `c${n}`);

describe.each(dialects)('against the tables of $name', (server) => {
  const db = useShop(server);

  test('a fixed value, where only the table has the unique index', async () => {
    defineFactory('shop', { attributes: { code: code(), city: 'Oslo' } });
    expect(await kinds()).toEqual([]);
    await db.sequelize.getQueryInterface().addIndex('shops', ['city'], { unique: true });
    expect(await advice()).toMatchObject([
      { message: expect.stringContaining('shop.city is unique but is always "Oslo"') },
    ]);
  });

  test('a column that the table lacks, but not a virtual one or a model with no table', async () => {
    db.define('item', { name: T.STRING, label: T.VIRTUAL });
    db.define('report');
    expect(await kinds()).toEqual([]);
    db.define('item', { name: T.STRING, unitPrice: { type: T.INTEGER, field: 'unit_price' } });
    expect(await advice()).toMatchObject([
      { label: 'item', message: expect.stringContaining('no column "unit_price"') },
    ]);
  });
});

describe('advice', () => {
  const db = useShop(dialects[0]);
  afterEach(() => configureFactories({}));

  test('on a fixed unique value is given once, where the value is written', async () => {
    defineFactory('shop', { attributes: { code: 'x' }, traits: { a: {}, b: { code: 'y' } } });
    defineFactory('branch', { parent: 'shop' });
    defineFactory('item', { attributes: { name: 'Pen', shop: association() } });
    expect(await kinds()).toEqual(['shop: fixed-unique', 'shop + b: fixed-unique']);
  });

  test('is not given on a fixed value that is found rather than made again', async () => {
    const toCreate = ({ code }) => db.Shop.findOrCreate({ where: { code } });
    defineFactory('shop', { attributes: { code: 'x' }, toCreate });
    expect(await kinds()).toEqual([]);
  });

  test.each(['rewind', 'keep'])(
    'is not given on sequences (%s), counters, UUIDs or other columns',
    async (sequences) => {
      configureFactories({ sequences });
      let count = 0;
      const values = {
        a: sequence((n) => `c${n * 7}`),
        b: () => `c${++count}`,
        c: () => `${randomUUID()}@x.io`,
      };
      for (const [name, code] of Object.entries(values)) {
        defineFactory(name, {
          model: db.Shop,
          attributes: { code, city: () => String(Math.random()) },
        });
      }
      expect(await kinds()).toEqual([]);
    },
  );

  test('on more rows than maxRecords, and not on exactly that many', async () => {
    defineFactory('shop', {
      attributes: { code: code() },
      traits: { full: { items: many('item', 10) } },
    });
    expect(await advice()).toMatchObject([
      { label: 'shop + full', message: 'One create makes 11 rows, more than 10: 10 item, 1 shop.' },
    ]);
    expect(await kinds({ maxRecords: 11 })).toEqual([]);
  });

  test('on queries while factory files load', async () => {
    const connecting = [
      'SELECT 1+1 AS result',
      "SELECT name FROM sqlite_master WHERE type='table'",
      'CREATE TABLE IF NOT EXISTS `Shops` (`id` INTEGER)',
    ];
    expect(await kinds({}, { queriesWhileLoading: connecting })).toEqual([]);
    const [{ message }] = await advice({}, { queriesWhileLoading: ['SELECT 1'] });
    expect(message).toContain('SELECT 1');
  });

  test('on many rows is given where they are made, and not to heirs and owners', async () => {
    defineFactory('item', { attributes: { name: code() } });
    defineFactory('sold', { parent: 'item', attributes: { shop: association() } });
    defineFactory('shop', { attributes: { code: code(), items: many('item', 10) } });
    defineFactory('branch', { parent: 'shop', traits: { a: {} } });
    expect(await kinds()).toEqual(['shop: too-many-records']);
  });

  test('is not given on an attribute that is merely optional', async () => {
    defineFactory('shop', { attributes: { code: code(), city: 'Oslo' } });
    expect(await kinds({}, { thorough: true })).toEqual([]);
  });

  test('warns, fails or keeps quiet, as the setting says', async () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    defineFactory('shop', { attributes: { code: 'x' } });
    await lint({ advice: 'off' });
    await expect(lint({ advice: 'error' })).rejects.toThrow('1 piece of advice');
    await lint();
    expect(warn.mock.calls).toEqual([[expect.stringContaining('shop.code is unique')]]);
  });
});
