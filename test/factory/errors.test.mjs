import {
  association,
  build,
  buildList,
  create,
  createPair,
  defineFactory,
  FactoryError,
  many,
  modifyFactory,
} from 'factory-jest';
import { UniqueConstraintError } from 'sequelize';
import { chainOf } from '../../src/factory';
import { explainError } from '../../src/orm/sequelize/explain-error';
import { blog, errorOf, useModels } from './database.mjs';

const db = useModels(blog);
const frames = (error) => error.stack.split('\n').filter((line) => /^\s+at /.test(line));

beforeEach(() => {
  defineFactory('user', { aliases: ['author'], traits: { admin: { admin: true } } });
  defineFactory('post', { attributes: { title: 'T', author: association() } });
  defineFactory('comment', { attributes: { post: association() } });
});

test.each([
  ['sync', build],
  ['async', create],
])('a nested %s failure has the chain, the place and the valid names', async (_, helper) => {
  modifyFactory('post', { attributes: { author: association('user', 'admn') } });
  const error = await errorOf(() => helper('comment'));
  expect(error).toBeInstanceOf(FactoryError);
  expect(error.stack.split('\n').slice(0, 5)).toEqual([
    'UnknownTraitError: Factory "user" has no trait "admn". Did you mean "admin"?',
    '  in      comment > post > author (user)',
    expect.stringMatching(/^ {2}defined test\/factory\/errors\.test\.mjs:\d+$/),
    '  traits  admin',
    expect.stringMatching(/^ +at .*errors\.test\.mjs:\d+/),
  ]);
});

test.each([
  [() => build('usr'), 'There is no factory "usr". Did you mean "user"?'],
  [() => build('user', { emial: 'x' }), /given "emial".*Did you mean "email"\?/],
  [
    () => build('comment', { post: { author: { nmae: 1 } } }),
    /"name"\?\n +in +comment > post > author \(user\)/,
  ],
  [() => build(undefined), "Expected a factory's name"],
  [() => build('user', ['admin']), 'an argument of its own'],
  [() => build('user', {}, 'admin'), 'after the overrides'],
  [() => build('user', () => ({})), 'Only lists take a function'],
  [() => buildList('user', 1, () => 3), 'must be a plain object, not 3'],
  [() => build('post', { author: 5 }), 'A key goes in "authorId"'],
  [() => build('post', { authorId: build('user') }), 'the record as the association "author"'],
  [() => build('post', { author: build('post') }), 'but got an instance of Post'],
  [
    () => build('post', { author: association('comment') }),
    'needs a record of User, but factory "comment"',
  ],
  [() => build('post', { author: many('user', 1) }), 'but got many()'],
  [() => build('user', { posts: association('post') }), 'takes many() or an array'],
  [() => build('user', { posts: [null] }), 'takes many() or an array'],
  [() => build(defineFactory('usre')), /has no model.*Did you mean "User"/],
  [
    () => build(defineFactory('x', { model: 'User', attributes: { nick: 1 } })),
    'Factory "x" sets "nick"',
  ],
])('%s is explained at the caller', async (call, message) => {
  expect(call).toThrow(message);
  expect(frames(await errorOf(call))[0]).toContain('errors.test.mjs');
});

test("a database's error keeps its class and message, and prints its words and the chain", async () => {
  modifyFactory('user', { attributes: { email: 'same' } });
  const error = await errorOf(() => createPair('comment'));
  explainError(error);
  expect([error.constructor, error.message]).toEqual([UniqueConstraintError, 'Validation error']);
  expect(chainOf(error)).toBe('comment > post > author (user)');
  expect(
    error.stack.match(/UNIQUE constraint failed: Users.email| in +comment > post/g),
  ).toHaveLength(2);
  expect(error.stack).toContain('errors.test.mjs');
});

test("the application's own database errors are explained too, and others left alone", async () => {
  const error = await errorOf(() => db.sequelize.query('SELECT * FROM nowhere'));
  explainError(error);
  expect(error.stack).toMatch(/^SequelizeDatabaseError: .*no such table: nowhere/);
  const other = new Error('mine');
  const { stack } = other;
  for (const thrown of [other, undefined, null, 'text', Object.freeze({})]) explainError(thrown);
  expect(other.stack).toBe(stack);
});

test("an attribute's or hook's own error comes through, and prints where it was", async () => {
  const failure = new TypeError('mine');
  const error = await errorOf(() =>
    create('post', { author: { email: () => Promise.reject(failure) } }),
  );
  expect([error, error.message, chainOf(error)]).toEqual([
    failure,
    'mine',
    'post > author (user) > email',
  ]);
  modifyFactory('user', { afterCreate: () => Promise.reject(new Error('hook')) });
  expect((await errorOf(() => create('user'))).stack).toMatch(
    /^Error: hook\n +in +user > afterCreate\n/,
  );
});

test('a cycle of associations is reported at once, with its path', async () => {
  modifyFactory('comment', { attributes: { user: association() } });
  modifyFactory('user', {
    attributes: { posts: many('post', 2, { comments: many('comment', 1) }) },
  });
  await expect(create('user')).rejects.toThrow(
    /form a cycle[^]*user > posts \(post\) > comments \(comment\) > user > posts/,
  );
  expect(await db.User.count()).toBe(0);
});

test('a graph deeper than 100 is refused, also through hooks', async () => {
  defineFactory('node', {
    model: Object,
    transient: { depth: 0 },
    attributes: { next: ({ depth }) => (depth ? association('node', { depth: depth - 1 }) : null) },
  });
  expect(build('node', { depth: 100 }).next.next).toBeTruthy();
  expect(() => build('node', { depth: 101 })).toThrow('deeper than 100');
  modifyFactory('user', { afterCreate: () => create('post') });
  const { message } = await errorOf(() => create('user'));
  expect(message).toMatch(/deeper than 100[^]*user > post > author \(user\).* > \.\.\. > /);
});
