import {
  association,
  build,
  buildStubbed,
  create,
  createList,
  defineFactory,
  defineTrait,
  paramsFor,
} from 'factory-jest';
import { DataTypes as T } from 'sequelize';
import { setDefaultParent } from '../../src/factory';
import { dialects } from '../support/dialects.mjs';
import { required } from './database.mjs';
import { failure, useTables } from './tables.mjs';

describe.each(dialects)('parents that have to agree, on $name', (server) => {
  const db = useTables(server);

  async function orchards(nullable = 'NOT NULL') {
    await db.migrate(
      'CREATE TABLE orchard ($ID, name VARCHAR(20))',
      ...['plot', 'well'].map(
        (name) => `CREATE TABLE ${name} ($ID, name VARCHAR(20), orchard_id INTEGER ${nullable},
          UNIQUE (id, orchard_id), FOREIGN KEY (orchard_id) REFERENCES orchard (id))`,
      ),
      `CREATE TABLE tree ($ID, orchard_id INTEGER NOT NULL, plot_id INTEGER NOT NULL, well_id INTEGER NOT NULL,
        FOREIGN KEY (plot_id, orchard_id) REFERENCES plot (id, orchard_id),
        FOREIGN KEY (well_id, orchard_id) REFERENCES well (id, orchard_id))`,
    );
    const [Orchard, Plot, Well] = ['orchard', 'plot', 'well'].map((name) =>
      db.model(name, { name: 'STRING' }),
    );
    const Tree = db.model('tree');
    for (const Child of [Plot, Well, Tree]) Child.belongsTo(Orchard);
    for (const Parent of [Plot, Well]) Tree.belongsTo(Parent);
    return Orchard;
  }

  test('whichever of them is given, and however', async () => {
    const Orchard = await orchards();
    const [{ orchard, plot, well }] = await createList('tree', 12);
    expect([plot.orchard, well.orchard]).toEqual([orchard, orchard]);
    await plot.reload({ include: [] });
    for (const given of [
      { orchard },
      { orchardId: 1 },
      { plot },
      { wellId: well.id },
      { plot: { orchard } },
      { orchard, well: { name: 'Deep' } },
    ]) {
      expect((await create('tree', given)).orchardId).toBe(1);
    }
    expect(await Orchard.count()).toBe(12);
    expect((await create('tree', { orchard: { name: 'Old' } })).plot.orchard.name).toBe('Old');
    const built = build('tree');
    expect(built.well.orchard).toBe(built.orchard);
    const stub = buildStubbed('tree');
    expect(stub.plot.orchardId).toBe(stub.orchardId);
    await db.sequelize.models.tree.create(await paramsFor('tree'));
    const { name } = await failure(create('tree', { plot, orchardId: 2 }));
    expect(name).toBe('SequelizeForeignKeyConstraintError');
  });

  test('a default parent serves where it agrees', async () => {
    await orchards();
    const [plot, orchard] = [await create('plot'), await create('orchard')];
    setDefaultParent(plot);
    expect(await create('tree')).toMatchObject({ plotId: plot.id, orchardId: plot.orchardId });
    expect((await create('tree', { orchard })).plot.orchardId).toBe(orchard.id);
  });

  test('in written factories that derive, and where the parent could do without', async () => {
    await orchards('');
    defineFactory('plot', { attributes: { name: 'North' } });
    defineFactory('tree', {
      derive: true,
      attributes: { plot: association(), orchard: association() },
    });
    const { plot, orchardId } = await create('tree');
    expect([plot.name, plot.orchardId]).toEqual(['North', orchardId]);
    expect((await create('tree', { plot })).orchardId).toBe(orchardId);
  });

  test('where no association stands for the key', async () => {
    await db.migrate(
      'CREATE TABLE shelf (site VARCHAR(9) NOT NULL, place INTEGER NOT NULL, PRIMARY KEY (site, place))',
      `CREATE TABLE jar ($ID, shelf_site VARCHAR(9) NOT NULL, shelf_place INTEGER NOT NULL,
        FOREIGN KEY (shelf_site, shelf_place) REFERENCES shelf (site, place))`,
    );
    db.model('jar', { shelfSite: 'STRING', shelfPlace: 'INTEGER' });
    await createList('jar', 12);
    const { shelfSite, shelfPlace } = await create('jar', { shelfSite: 'cellar' });
    expect(shelfSite).toBe('cellar');
    await create('jar', { shelfSite, shelfPlace });
  });
});

describe.each(dialects)("a has-one row that the parent's hook makes, on $name", (server) => {
  const db = useTables(server);

  async function shops(unique, makeTill) {
    const Shop = db.model('shop');
    const Till = db.model('till', {
      label: required(T.STRING),
      cash: T.INTEGER,
      shopId: required(T.INTEGER, { unique }),
    });
    Shop.hasOne(Till);
    Till.belongsTo(Shop);
    Shop.afterCreate(({ id }) =>
      makeTill ? makeTill(id) : Till.create({ shopId: id, label: 'Main' }),
    );
    await db.sync();
    await db.migrate();
    return Till;
  }

  test("is the record, and gets the factory's values", async () => {
    const Till = await shops(true);
    defineFactory('till', { derive: true, attributes: { cash: 50 } });
    const till = await create('till');
    expect([till.isNewRecord, till.changed(), till.shop.id]).toEqual([false, false, 1]);
    const shop = await create('shop');
    await create('till', { shop, label: 'Side' });
    expect((await create('shop', { till: { cash: 7 } })).till.id).toBe(3);
    expect(await Till.findAll({ raw: true, order: ['id'] })).toEqual([
      { id: 1, shopId: 1, label: 'Main', cash: 50 },
      { id: 2, shopId: 2, label: 'Side', cash: 50 },
      { id: 3, shopId: 3, label: 'Main', cash: 7 },
    ]);
    // Once it is taken, a second is a second.
    const { name, stack } = await failure(create('till', { shop }));
    expect(name).toBe('SequelizeUniqueConstraintError');
    expect(stack).toContain('That shop has its one till already');
  });

  test('also when the hook writes SQL and nothing is unique', async () => {
    const Till = await shops(false, (id) =>
      db.sql(`INSERT INTO till (label, shop_id) VALUES ('Main', ${id})`),
    );
    await createList('till', 12);
    expect(await Till.count()).toBe(12);
  });
});

describe('the trait softDeleted', () => {
  const db = useTables(dialects[0]);

  test('is on paranoid models alone, and gives way to a written one', async () => {
    const Memo = db.model(
      'memo',
      { text: 'STRING' },
      { timestamps: true, paranoid: true, deletedAt: 'goneAt' },
    );
    db.model('scrap');
    await db.sync();
    expect((await create('memo', 'softDeleted')).isSoftDeleted()).toBe(true);
    await createList('memo', 12, 'softDeleted');
    expect([await Memo.count(), await Memo.count({ paranoid: false })]).toEqual([0, 13]);
    expect(() => build('scrap', 'softDeleted')).toThrow('has no trait "softDeleted"');
    defineTrait('softDeleted', { text: 'mine' });
    expect(build('memo', 'softDeleted').toJSON()).toEqual({ id: null, text: 'mine' });
  });
});

describe.each(dialects)('the fix under an error, on $name', (server) => {
  const db = useTables(server);

  test('is one that can help', async () => {
    await db.migrate(
      'CREATE TABLE team ($ID, code VARCHAR(9) UNIQUE)',
      'CREATE TABLE ghost ($ID, unseen INTEGER NOT NULL)',
      `CREATE TABLE coach ($ID, team_id INTEGER NOT NULL UNIQUE, name VARCHAR(20) NOT NULL UNIQUE, age INTEGER,
        FOREIGN KEY (team_id) REFERENCES team (id), CONSTRAINT grown CHECK (age >= 18))`,
      'CREATE TABLE fan ($ID, team_code VARCHAR(9) NOT NULL)',
    );
    const Team = db.model('team', { code: 'STRING' });
    db.model('ghost');
    db.model('coach', { name: 'STRING', age: 'INTEGER' }).belongsTo(Team);
    db.model('fan').belongsTo(Team, { foreignKey: 'teamCode', targetKey: 'code' });
    defineFactory('bare', { model: 'coach' });
    defineFactory('fan', { attributes: { team: association() } });
    const { team } = await create('coach', { name: 'Ann' });
    const fix = async (...args) =>
      /^ {2}fix +(.*)/m.exec((await failure(create(...args))).stack)?.[1];
    expect(await fix('bare', { name: 'Bo' })).toBe(
      "Add `team: association()` to the factory's attributes, or set `derive: true`.",
    );
    expect(await fix('coach', { name: null })).toBe('Give `name` a value other than null.');
    expect(await fix('coach', { name: 'Ann' })).toBe(
      'Give `name` a sequence(), or a value that no other row has.',
    );
    expect(await fix('coach', { team })).toBe(
      'That team has its one coach already. Use that one, or another parent.',
    );
    expect(await fix('coach', { teamId: 999 })).toBe(
      'Use association() in place of a fixed `teamId`.',
    );
    expect(await fix('coach', { age: 3 })).toMatch(
      /^Give `age` values that meet CHECK \(.*age.* >= 18/,
    );
    expect(await fix('fan')).toBe('The team that it gets has no `code`: give that factory one.');
    expect(await fix('ghost')).toMatch(/^ghost has no attribute for the column "unseen"/);
  });
});
