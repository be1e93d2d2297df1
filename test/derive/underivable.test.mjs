import { association, build, create, createList, defineFactory, FactoryError } from 'factory-jest';
import { DataTypes as T } from 'sequelize';
import { dialects } from '../support/dialects.mjs';
import { required, useDatabase } from './database.mjs';

const belongs = (name) => ({ foreignKey: { name, allowNull: false } });

describe('what cannot be derived', () => {
  const db = useDatabase(dialects[0]);
  const isImo = (value) => {
    if (!value.startsWith('IMO ')) throw new Error('is no IMO number');
  };
  const failure = (promise) =>
    promise.then(
      () => expect.unreachable(),
      (error) => error,
    );

  test('a custom validator that refuses: the column, and the lines to paste', async () => {
    db.define('ship', {
      imo: required(T.STRING, { validate: { isImo } }),
      name: required(T.STRING),
    });
    await db.sync();
    const error = await failure(create('ship', { name: 'Ada' }));
    expect(error).toBeInstanceOf(FactoryError);
    expect(error.message).toContain(
      'Cannot derive ship.imo: validator "isImo" says: is no IMO number.',
    );
    const lines = /defineFactory[^]*\}\);/.exec(error.message)[0].replace('imo-1', 'IMO 1');
    new Function('defineFactory', lines)(defineFactory);
    expect((await create('ship')).imo).toBe('IMO 1');
  });

  test("a bad value from the test gets the model's own error", async () => {
    db.define('ship', {
      imo: required(T.STRING, { validate: { isImo } }),
      name: required(T.STRING),
    });
    await db.sync();
    for (const overrides of [{ imo: 'no' }, { imo: 'IMO 1', name: null }]) {
      expect((await failure(create('ship', overrides))).name).toBe('SequelizeValidationError');
    }
  });

  test('a validator of the whole model names the columns that it reads', async () => {
    function reachable() {
      if (!this.phone && !this.radio) throw new Error('needs one');
    }
    db.define('ship', { phone: T.STRING, radio: T.STRING }, { validate: { reachable } });
    await db.sync();
    await expect(create('ship')).rejects.toThrow('Cannot derive ship.phone, ship.radio');
  });

  test('but a custom validator gets the usual shape that it takes', async () => {
    const wanted = {
      site: (value) => URL.canParse(value),
      zone: (value) => /^([a-z\d-]+\.)+[a-z]{2,}$/.test(value),
      contact: (value) => value.includes('@'),
      handle: (value) => /^\w+$/.test(value),
      phone: (value) => /^\+[1-9]\d{9,14}$/.test(value),
      colour: (value) => /^#[\da-f]{6}$/i.test(value),
      slug: (value) => /^[a-z\d-]+$/.test(value),
    };
    const column = (isValid) => {
      const shape = (value) => {
        if (!isValid(value)) throw new Error('has another shape');
      };
      return required(T.STRING, { unique: true, validate: { shape } });
    };
    const columns = Object.entries(wanted).map(([name, isValid]) => [name, column(isValid)]);
    db.define('ship', Object.fromEntries(columns));
    await db.sync();
    const [first] = await createList('ship', 12);
    expect(first).toMatchObject({ site: 'https://example.com/site-1', slug: 'slug-1' });
  });

  test('a validator that answers later runs only when a record is saved', async () => {
    const asked = [];
    const lookUp = async (value) => asked.push(value);
    const validate = {
      isFree: (value) => lookUp(value),
      isKnown: async (value) => void (await lookUp(value)),
    };
    db.define('ship', { name: required(T.STRING, { validate }) });
    await db.sync();
    await create('ship');
    expect(asked).toEqual(['name-1', 'name-1']);
  });

  test.each([false, true])(
    'an optional parent that a hook needs is named, table alone: %s',
    async (byTable) => {
      const [Sailor, Ship, Berth] = ['sailor', 'ship', 'berth'].map((name) => db.define(name));
      Ship.belongsTo(Sailor, { as: 'captain' });
      Berth.belongsTo(Sailor, belongs('sailorId'));
      Ship.afterCreate((ship) =>
        Berth.create({ sailorId: ship.captainId }, { validate: !byTable }),
      );
      await db.sync();
      const { message } = await failure(create('ship'));
      expect(message).toContain('A hook of ship reads ship.captainId');
      const lines = /defineFactory[^]*\}\);/.exec(message)[0];
      new Function('defineFactory', 'association', lines)(defineFactory, association);
      const ship = await create('ship');
      expect(await Berth.count({ where: { sailorId: ship.captainId } })).toBe(1);
    },
  );

  test('rules that nothing meets', () => {
    db.define('ship', { crew: required(T.INTEGER, { validate: { min: 5, max: 1 } }) });
    expect(() => build('ship')).toThrow(/Cannot derive ship.crew: .* INTEGER, min, max/);
    expect(build('ship', { crew: 3 }).crew).toBe(3);
  });

  test('a required self-reference leads to a row that is its own parent', async () => {
    const Sailor = db.define('sailor');
    Sailor.belongsTo(Sailor, { as: 'boss', ...belongs('bossId') });
    await db.sync();
    for (const { boss, bossId } of [
      await create('sailor'),
      await create('sailor'),
      build('sailor'),
    ]) {
      expect([boss.id, boss.bossId]).toEqual([bossId, bossId]);
    }
    expect(await Sailor.count()).toBe(4);
  });

  test('a cycle of required keys, unless the caller breaks it', () => {
    const [Ship, Captain] = ['ship', 'captain'].map((name) => db.define(name));
    Ship.belongsTo(Captain, belongs('captainId'));
    Captain.belongsTo(Ship, { ...belongs('shipId'), constraints: false });
    expect(() => build('ship')).toThrow('(ship.captainId > captain.shipId > ship)');
    expect(build('ship', { captain: { shipId: 7 } }).captain.shipId).toBe(7);
  });
});
