import { DataTypes, Sequelize } from 'sequelize';
import { defineFixtures, fixture } from 'factory-jest';
import { noteInstance } from '../../src/orm/sequelize/instances';
import { clearFixtures, makeFixtures, useFixtures } from '../../src/setup/fixtures';

const sequelize = new Sequelize('sqlite:///:memory:', { logging: false });
const Key = sequelize.define('Key', { id: { type: DataTypes.BLOB, primaryKey: true } });
noteInstance(sequelize);

beforeAll(() => sequelize.sync());
afterAll(() => sequelize.close());
beforeEach(clearFixtures);

test('what was made survives JSON, a binary key included', async () => {
  defineFixtures({ key: () => Key.create({ id: Buffer.from([0, 255]) }), none: () => {} });
  useFixtures(JSON.parse(JSON.stringify(await makeFixtures())));
  expect((await fixture('key')).id).toEqual(Buffer.from([0, 255]));
  expect(await fixture('none')).toBeUndefined();
});

test('two fixtures may wait for a third at the same time', async () => {
  const shared = vi.fn(async () => 1);
  defineFixtures({
    both: () => Promise.all([fixture('left'), fixture('right')]),
    left: () => fixture('shared'),
    right: () => fixture('shared'),
    shared,
  });
  await makeFixtures();
  expect([await fixture('both'), shared.mock.calls.length]).toEqual([[1, 1], 1]);
});

test.each([
  ['itself', { a: () => fixture('a') }, 'circle: a > a'],
  ['each other', { a: () => fixture('b'), b: () => fixture('a') }, 'circle: a > b > a'],
  [
    'each other side by side',
    {
      both: () => Promise.all([fixture('a'), fixture('b')]),
      a: () => Promise.resolve().then(() => fixture('b')),
      b: () => Promise.resolve().then(() => fixture('a')),
    },
    'circle: a > b > a',
  ],
  ['an unknown one', { a: () => fixture('toString') }, 'There is no fixture "toString"'],
  ['an unsaved record', { a: () => Key.build() }, 'The Key is not saved'],
  ['a stray promise', { a: () => [Promise.resolve()] }, 'Is an `await` missing?'],
])('fixtures that use %s are refused', async (_, makers, message) => {
  defineFixtures(makers);
  await expect(makeFixtures()).rejects.toThrow(message);
});

test('a definition is checked at once', () => {
  defineFixtures({ a: () => 1 });
  expect(() => defineFixtures({ a: () => 2 })).toThrow('Fixture "a" is defined twice');
  expect(() => defineFixtures({ b: 2 })).toThrow('Fixture "b" must be a function');
  expect(() => defineFixtures(() => {})).toThrow('takes an object of functions');
});
