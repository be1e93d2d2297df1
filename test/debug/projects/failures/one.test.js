import assert from 'node:assert';
import { Account, Post, sequelize, User } from '../models.js';

const shared = new Error('one error for two tests');

describe('a block', () => {
  givenOnce('account');

  test('an assertion', async () => {
    await create('user', { nickname: 'bound-value' });
    await createList('post', 20, { title: 'batched-value' });
    await User.findOne({ where: { nickname: "it's an inlined-value" } });
    await Account.count();
    await expect(Post).toHaveRow({ title: 'Another' }); // assertion
  });
});

test('a database error', () => sequelize.query('SELECT * FROM nowhere'));
test('a wrapped database error', () => expect(sequelize.query('SELEC 1')).resolves.toBe(1));
test('a timeout', () => create('account').then(() => new Promise(() => {})), 1);
test('a thrown text', () => create('account').then(() => Promise.reject('text')));
test("node's assert", async () => assert.equal((await create('account')).id, 0));
test('a forgotten await', async () => void expect(await create('account')).toBePersisted());
test('shared, first', () => create('account').then(() => Promise.reject(shared)));
test('shared, second', () => create('note').then(() => Promise.reject(shared)));
test('no database', () => expect(1).toBe(2));
test('passes', () => create('user', 'admin', { name: 'Ada', settings: { password: 'hunter2' } }));

describe('a broken block', () => {
  beforeAll(() => create('note').then(() => Promise.reject(new Error('in beforeAll'))));
  test('after a failed beforeAll', () => {});
});
