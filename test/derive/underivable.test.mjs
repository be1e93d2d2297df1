import { build, create, defineFactory, FactoryError } from 'factory-jest';
import { DataTypes as T } from 'sequelize';
import { dialects } from '../support/dialects.mjs';
import { required, useDatabase } from './database.mjs';

const belongs = (name) => ({ foreignKey: { name, allowNull: false } });

describe('what cannot be derived', () => {
  const db = useDatabase(dialects[0]);
  const isImo = (value) => {
    if (!value.startsWith('IMO')) throw new Error('is no IMO number');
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
    for (const overrides of [{ imo: 'no' }, { imo: 'IMO', name: null }]) {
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

  test('rules that nothing meets', () => {
    db.define('ship', { crew: required(T.INTEGER, { validate: { min: 5, max: 1 } }) });
    expect(() => build('ship')).toThrow(/Cannot derive ship.crew: .* INTEGER, min, max/);
    expect(build('ship', { crew: 3 }).crew).toBe(3);
  });

  test('a required self-reference, whose lines work as pasted', async () => {
    const Sailor = db.define('sailor');
    Sailor.belongsTo(Sailor, { as: 'boss', ...belongs('bossId') });
    await db.sync();
    const { message } = await failure(create('sailor'));
    expect(message).toContain('required keys form a cycle (sailor.bossId > sailor)');
    const { sequence } = await import('factory-jest');
    new Function('defineFactory', 'sequence', /defineFactory[^]*\}\);/.exec(message)[0])(
      defineFactory,
      sequence,
    );
    const sailor = await create('sailor');
    expect(sailor.bossId).toBe(sailor.id);
  });

  test('a cycle of required keys, unless the caller breaks it', () => {
    const [Ship, Captain] = ['ship', 'captain'].map((name) => db.define(name));
    Ship.belongsTo(Captain, belongs('captainId'));
    Captain.belongsTo(Ship, { ...belongs('shipId'), constraints: false });
    expect(() => build('ship')).toThrow('(ship.captainId > captain.shipId > ship)');
    expect(build('ship', { captain: { shipId: 7 } }).captain.shipId).toBe(7);
  });
});
