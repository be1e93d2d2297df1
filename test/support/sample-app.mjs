// A small application and its tests, written once as ES modules and given to each runner in the
// module system that it runs without flags.

/** Rewrites the few forms of `import` and `export` that the samples use as CommonJS. */
export function commonJs(source) {
  const exported = [...source.matchAll(/^export (?:const|(?:async )?function) (\w+)/gm)].map(
    ([, name]) => name,
  );
  const body = source
    .replace(
      /^ *import (\{[^}]*\}|\w+) from ('[^']+');/gm,
      (_, names, from) => `const ${names.replaceAll(' as ', ': ')} = require(${from});`,
    )
    .replace(/^import ('[^']+');/gm, 'require($1);')
    .replace(/^export default /m, 'module.exports = ')
    .replace(/^export /gm, '');
  return exported.length > 0 ? `${body}\nmodule.exports = { ${exported.join(', ')} };\n` : body;
}

/** `files` as `runner` runs them. `runner` in a test stands for its `jest` or `vi` object. */
export function forRunner(runner, files) {
  const convert = (text) =>
    runner !== 'vitest'
      ? commonJs(text).replace(/\brunner\./g, 'jest.')
      : text.replace(/\brunner\./g, 'vi.');
  return Object.fromEntries(
    Object.entries(files).map(([file, text]) => [
      file,
      text && file.endsWith('.js') ? convert(text) : text,
    ]),
  );
}

export const models = `import { DataTypes, Sequelize } from 'sequelize';
export const sequelize = new Sequelize({ dialect: 'sqlite', storage: 'app.sqlite', logging: false });
export const User = sequelize.define('User', {
  name: { type: DataTypes.STRING, allowNull: false },
  email: { type: DataTypes.STRING, allowNull: false, unique: true },
  admin: DataTypes.BOOLEAN,
});
export const Post = sequelize.define('Post', { title: { type: DataTypes.STRING, allowNull: false } });
Post.belongsTo(User, { as: 'author', foreignKey: { name: 'authorId', allowNull: false } });
`;

export const factories = `import { association, defineFactory, sequence } from 'factory-jest';
import { Post, User } from '../src/models.js';
export const user = defineFactory('user', {
  model: User,
  aliases: ['author'],
  attributes: {
    name: sequence((n) => 'User ' + n),
    email: ({ name }) => name.replace(' ', '.').toLowerCase() + '@example.com',
  },
  traits: { admin: { admin: true } },
});
export const post = defineFactory('post', {
  model: Post,
  attributes: { title: 'A title', author: association() },
});
`;

export const oneTest = `test('creates', async () => expect((await create('post')).id).toBe(1));\n`;

export const sampleApp = { 'src/models.js': models, 'test/factories.js': factories };

/** What every runner, version and layout has to do alike. */
export const behaviour = {
  passed: 16,
  failed: ['fails after a write', 'times out after a write', 'sends bad SQL'],
  source: `import { Post, User, sequelize } from '../src/models.js';
const counts = async () => [await User.count(), await Post.count()];

test('creates with traits, lazy attributes and overrides', async () => {
  const user = await create('user', 'admin', { name: 'Ada L' });
  expect(user).toBeInstanceOf(User);
  expect(user.createdAt).toBeInstanceOf(Date);
  expect(await User.findByPk(user.id)).toMatchObject({ email: 'ada.l@example.com', admin: true });
});
test('makes no second author', async () => {
  const author = await create('user');
  expect((await create('post', { author })).authorId).toBe(author.id);
  expect(await counts()).toEqual([1, 1]);
});
test('builds without saving', async () => {
  expect(build('post').author.isNewRecord).toBe(true);
  expect(await counts()).toEqual([0, 0]);
});
test('rewinds sequences', async () => {
  expect((await createList('user', 2)).map(({ name }) => name)).toEqual(['User 1', 'User 2']);
});
test('fails after a write', async () => {
  await create('post');
  throw new Error('on purpose');
});
test('times out after a write', async () => {
  await create('post');
  await new Promise(() => {});
}, 500);
test('sends bad SQL', () => sequelize.query('SELECT nothing_here FROM Users'));
test('starts clean', async () => expect(await counts()).toEqual([0, 0]));
test("keeps the application's commit and undoes its rollback", async () => {
  await sequelize.transaction((transaction) => User.create({ name: 'a', email: 'a' }, { transaction }));
  const failing = sequelize.transaction(async (transaction) => {
    await User.create({ name: 'b', email: 'b' }, { transaction });
    throw new Error('undo');
  });
  await expect(failing).rejects.toThrow('undo');
  expect(await counts()).toEqual([1, 0]);
});
describe('a block', () => {
  beforeAll(() => create('user'));
  beforeEach(() => create('post'));
  afterEach(async () => expect(await Post.count()).toBe(1));
  afterAll(async () => expect(await counts()).toEqual([1, 0]));
  test.each([1, 2])('keeps its beforeAll rows for test %i', async () => {
    expect(await counts()).toEqual([2, 1]);
    await create('user');
  });
});
describe('its sibling', () => {
  test('sees none of them', async () => expect(await counts()).toEqual([0, 0]));
});
describe('concurrent tests', () => {
  test.concurrent.each([1, 2])('have a rollback each, %i', async () => {
    await create('user');
    await new Promise((resolve) => setTimeout(resolve, 20));
    expect(await counts()).toEqual([1, 0]);
  });
});
describe('declared setup', () => {
  const author = givenOnce('user');
  const post = given('post', { author });
  test.each([1, 2])('is pristine in test %i', async () => {
    expect([author().name, post().authorId]).toEqual(['User 1', author().id]);
    await author().update({ name: 'changed' });
  });
});
describe('real transactions', () => {
  useRealTransactions();
  test.each([1, 2])('are put back, %i', async () => {
    await create('post');
    expect(await counts()).toEqual([1, 1]);
  });
});
test('has the matchers', async () => {
  await expect('post').toBeValidFactory();
  expect(await counts()).toEqual([0, 0]);
});
`,
};
