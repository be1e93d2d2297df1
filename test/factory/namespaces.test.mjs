import {
  association,
  build,
  create,
  defineFactory,
  defineSequence,
  defineTrait,
  generate,
  namespace,
  sequence,
} from 'factory-jest';
import { Sequelize } from 'sequelize';
import { blog, useModels } from './database.mjs';

const db = useModels(blog);

test('namespaces let two packages each ship a user', () => {
  const [billing, crm] = [namespace('billing'), namespace('crm')];
  defineFactory('user', { attributes: { name: 'root' } });
  defineTrait('old', { age: 1 });
  defineSequence('n', () => 'root');
  billing.defineFactory('user', { attributes: { name: sequence('n') } });
  billing.defineTrait('old', { age: 2 });
  billing.defineSequence('n', () => 'billing');
  billing.defineDefaults({ afterBuild: (record) => (record.billed = true) });
  billing.defineFactory('post', { attributes: { author: association('user') } });
  crm.defineFactory('user', { parent: '/user', use: ['old'] });

  expect(billing.build('user', 'old')).toMatchObject({ name: 'billing', age: 2, billed: true });
  expect([billing.build('/user').name, billing.build('user', '/old').age]).toEqual(['root', 1]);
  expect([build('billing/post').author.name, build('user').billed]).toEqual(['billing', undefined]);
  expect(build('crm/user')).toMatchObject({ name: 'root', age: 1 });
  expect([generate('n'), generate('billing/n'), crm.generate('n')]).toEqual([
    'root',
    'billing',
    'root',
  ]);
});

test('a namespace finds models among its own first', () => {
  const own = db.sequelize;
  const billing = namespace('billing', { models: own.models });
  const newer = new Sequelize({ dialect: 'sqlite' }).define('User', {});
  billing.defineFactory('user');
  expect([billing.build('user'), build('user')]).toEqual([expect.any(db.User), expect.any(newer)]);
  expect(build('billing/comment')).toBeInstanceOf(db.Comment);
});

test('aliases, parents, associations and sequence paths stay inside', async () => {
  const billing = namespace('billing');
  defineFactory('user', { aliases: ['author'], attributes: { name: 'root', age: sequence() } });
  billing.defineFactory('user', {
    parent: 'user',
    aliases: ['author'],
    attributes: { name: 'billing', age: sequence({ start: 50 }) },
  });
  billing.defineFactory('post', { attributes: { title: 'T', author: association() } });
  billing.setSequence('user.age', 60);
  const post = await create('billing/post', { author: { email: 'a@x' } });
  expect(post.author).toMatchObject({ name: 'billing', age: 60, email: 'a@x' });
  expect([generate('billing/author.age'), billing.generate('/user.age')]).toEqual([61, 1]);
});

test("a name in an override is looked up where the call is, and a definition's where it was written", () => {
  const billing = namespace('billing');
  defineFactory('user', { attributes: { name: 'root' } });
  defineFactory('post', { attributes: { author: association('user') } });
  billing.defineFactory('user', { attributes: { name: 'billing' } });
  const author = association('user');
  const posts = [
    billing.build('post'),
    billing.build('post', { author }),
    build('post', { author }),
  ];
  expect(posts.map((post) => post.author.name)).toEqual(['root', 'billing', 'root']);
});

test('a namespace can be opened twice, and modifies its own factory', () => {
  defineFactory('user', { attributes: { age: 1 } });
  namespace('billing').defineFactory('user', { attributes: { age: 2 } });
  namespace('billing').modifyFactory('user', { attributes: { age: 3 } });
  expect([build('user').age, build('billing/user').age]).toEqual([1, 3]);
  expect(() => namespace('billing').defineFactory('user')).toThrow(
    'already a factory "billing/user"',
  );
});

test('mistakes are named', () => {
  namespace('billing').defineFactory('invoice', { model: Object });
  expect(() => build('invoice')).toThrow('Did you mean "billing/invoice"?');
  expect(() => build('biling/user')).toThrow('There is no factory "biling/user"');
  expect(() => namespace('/billing')).toThrow('no slash at either end');
  expect(() => namespace('billing', { model: {} })).toThrow('Did you mean "models"?');
  expect(() => namespace('billing', { models: 'User' })).toThrow('`models` must be');
});
