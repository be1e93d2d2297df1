import {
  association,
  buildStubbed,
  buildStubbedPair,
  create,
  defineFactory,
  modifyFactory,
} from 'factory-jest';
import { DataTypes } from 'sequelize';
import { blog, INTEGER, STRING, useModels } from './database.mjs';

const db = useModels((sequelize) => {
  blog(sequelize);
  const key = (type) => ({ type, primaryKey: true });
  sequelize.define('Token', { id: key(DataTypes.UUID) }, { timestamps: false });
  sequelize.define('Seat', { row: key(STRING), number: key(INTEGER) });
  sequelize.define('Log', { line: STRING }).removeAttribute('id');
});

beforeEach(() => {
  defineFactory('user', { attributes: { name: 'Ada', age: 30 } });
  defineFactory('post', { attributes: { title: 'A title', author: association('user') } });
  for (const name of ['token', 'seat', 'log']) defineFactory(name);
});

test('a stub and its relatives look saved, with no SQL', () => {
  const post = buildStubbed('post', { body: 'Text', comments: [{}] });
  const records = [post, post.author, post.comments[0]];
  expect(records.map((r) => [r.isNewRecord, r.changed()])).toEqual(Array(3).fill([false, false]));
  expect(new Set(records.map(({ id }) => id > 1000 && id)).size).toBe(3);
  expect(post).toMatchObject({ title: 'A title', body: 'Text', authorId: post.author.id });
  expect(post.comments[0].postId).toBe(post.id);
  expect(db.statements).toEqual([]);
});

test('an association is stubbed whatever strategy it asks for', () => {
  const { author } = buildStubbed('post', { author: association('user').using('create') });
  expect(() => author.save()).toThrow('is a stub');
});

test.each([
  'save',
  'update',
  'destroy',
  'reload',
  'restore',
  'increment',
  'decrement',
  'getAuthor',
  'setAuthor',
  'countComments',
  'createComment',
])('%s throws', (method) => {
  expect(() => buildStubbed('post')[method]()).toThrow(`Post#${method}() would reach the database`);
});

test('it can be changed and validated in memory, and mocked', async () => {
  const user = buildStubbed('user');
  user.age += 1;
  expect(user.changed()).toEqual(['age']);
  await user.validate();
  vi.spyOn(user, 'save').mockResolvedValue('mocked');
  expect(await user.save()).toBe('mocked');
});

test('timestamps are now and alike, unless given or absent from the model', () => {
  const user = buildStubbed('user');
  expect(user.createdAt).toEqual(user.updatedAt);
  expect(Date.now() - user.createdAt).toBeLessThan(60_000);
  const given = { id: 5, createdAt: new Date(1), updatedAt: new Date(2) };
  expect(buildStubbed('user', given)).toMatchObject(given);
  expect(Object.keys(buildStubbed('token').get())).toEqual(['id']);
  expect(() => buildStubbed('token', { createdAt: new Date() })).toThrow(
    '"createdAt", which is no column',
  );
});

test("ids have the key's type", () => {
  const [one, other] = buildStubbedPair('token');
  expect(one.id).toMatch(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/);
  expect(one.id).not.toBe(other.id);
  expect(buildStubbed('seat')).toMatchObject({
    row: expect.any(String),
    number: expect.any(Number),
  });
  expect(buildStubbed('log').isNewRecord).toBe(false);
});

test('afterStub gets the finished stub, and the build hooks do not run', () => {
  const calls = [];
  modifyFactory('user', {
    beforeBuild: () => calls.push('beforeBuild'),
    afterBuild: () => calls.push('afterBuild'),
    afterStub: (user) => calls.push([user.id > 0, user.changed()]),
  });
  buildStubbed('user');
  expect(calls).toEqual([[true, false]]);
});

test('a plain class gets an id only if it has one', () => {
  defineFactory(class Bare {});
  defineFactory(
    class Keyed {
      id;
    },
  );
  expect({ ...buildStubbed('bare') }).toEqual({});
  expect(buildStubbed('keyed').id).toBeGreaterThan(1000);
});

test('create refuses a stub as a parent', async () => {
  await expect(create('post', { author: buildStubbed('user') })).rejects.toThrow('a stub of User');
});
