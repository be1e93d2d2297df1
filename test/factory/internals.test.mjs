import { DataTypes } from 'sequelize';
import * as internals from '../../src/orm/sequelize/internals';
import { blog, useModels } from './database.mjs';

const db = useModels(blog);

test('the stored columns are a new object whenever the attributes change', () => {
  const before = internals.storedColumns(db.Post);
  db.Post.removeAttribute('body');
  expect(internals.storedColumns(db.Post)).not.toBe(before);
  expect(Object.keys(before)).toContain('body');
});

test('the list of models grows with a new one, and is replaced with a replaced one', () => {
  const models = internals.modelsOf(db.sequelize);
  db.sequelize.define('Extra', {});
  expect(models).toHaveLength(4);
  db.sequelize.define('Extra', {});
  expect(internals.modelsOf(db.sequelize)).not.toBe(models);
});

test('timestamps, defaults and setters are where they are looked for', () => {
  const Thing = db.sequelize.define(
    'Thing',
    { a: { type: DataTypes.TEXT, defaultValue: 'x', set() {} } },
    { paranoid: true, createdAt: 'born' },
  );
  expect(internals.timestampsOf(Thing)).toEqual({
    createdAt: 'born',
    updatedAt: 'updatedAt',
    deletedAt: 'deletedAt',
  });
  expect([internals.defaultValueOf(Thing, 'a'), internals.customSettersOf(Thing)]).toEqual([
    'x',
    ['a'],
  ]);
});

test('a record with something attached is like one loaded with include', async () => {
  const author = await db.User.create({});
  await db.Post.create({ title: 'T', authorId: author.id });
  const post = await db.Post.findOne();
  internals.attach(post, 'author', await author.reload(), false);
  expect(post.toJSON()).toStrictEqual((await db.Post.findOne({ include: 'author' })).toJSON());
  expect(internals.attachedAssociations(post)).toEqual(['author']);
});

test('stamping and marking leave a record as save does', async () => {
  vi.useFakeTimers({ toFake: ['Date'] });
  const [saved, marked] = [await db.User.create({ id: 1 }), db.User.build({ id: 1 })];
  internals.stampNew(marked, db.User);
  vi.useRealTimers();
  internals.markSaved(marked, Object.keys(db.User.rawAttributes));
  expect({ ...marked, _options: null }).toEqual({ ...saved, _options: null });
});

test("Sequelize's own methods are told from others, also on its root class", () => {
  const isOwn = () => internals.isOriginalMethod(db.User.prototype, 'save');
  expect([isOwn(), internals.isOriginalMethod(db.sequelize.getQueryInterface(), 'insert')]).toEqual(
    [true, true],
  );
  const spy = vi.spyOn(Object.getPrototypeOf(db.User.prototype), 'save');
  expect(isOwn()).toBe(false);
  spy.mockRestore();
});
