import { project, runners } from '../support/project.mjs';
import { factories, forRunner, models } from '../support/sample-app.mjs';

const mark = (name) => `(globalThis.loaded ??= []).push('${name}');\n`;
const failure = `const failure = async (work) => (async () => work())().then(() => 'no failure', (error) => error.message);\n`;
const USER = `{ name: 'User 1', email: 'user.1@example.com' }`;

const application = {
  'src/models.js': models,
  'src/server.js': `import { User } from './models.js';\n${mark('server')}export const models = User;`,
  'src/store.js': `import { DataTypes } from 'sequelize';
import { sequelize } from './models.js';
export const Visit = sequelize.define('Visit', { token: DataTypes.STRING });`,
  'test/factories.js': factories + mark('factories'),
  'factory-jest.config.js': `export default { models: 'src/server.js' };`,
  'test/sign-in.js': `export const visitor = () => build('user');`,
};

const mocking = (runner) => ({
  'test/no-helper.test.js': `import { User } from '../src/models.js';
test('a file with no helper loads nothing for our sake', async () => {
  await User.create({ name: 'a', email: 'a' });
  expect(globalThis.loaded).toBeUndefined();
});
test('and is rolled back', async () => expect(await User.count()).toBe(0));
test('an async helper that its source does not show still works', async () => {
  const make = globalThis['cre' + 'ate'];
  expect(await Promise.all([make('user'), make('user')])).toHaveLength(2);
});`,
  'test/through-a-module.test.js': `import { visitor } from './sign-in.js';
const user = visitor();
test('a helper in a module is ready at the top', () => expect(user.name).toBe('User 1'));`,
  'test/built-ins.test.js': `import { User } from '../src/models.js';
runner.mock('node:async_hooks'); runner.mock('node:vm'); runner.mock('node:module');
runner.mock('node:diagnostics_channel', () => ({})); runner.mock('node:timers', () => ({}));
runner.mock('fastest-levenshtein', () => ({}));
test.each([1, 2])('mocks of what only we use do not reach us, %i', async () => {
  await User.create({ name: 'a', email: 'a' });
  expect(await User.count()).toBe(1);
  expect(() => build('usr')).toThrow('Did you mean "user"?');
});`,
  'test/automock.test.js': `import { User } from '../src/models.js';
runner.mock('../src/models.js');
${failure}test('automatic mock: what needs no database works', () => {
  expect(runner.isMockFunction(User.findAll)).toBe(true);
  expect(attributesFor('user')).toEqual(${USER});
  expect(build('post').author.name).toBe('User 2');
  expect(buildStubbed(User).id).toBe(1001);
});
test('automatic mock: the rest names it', async () => {
  for (const work of [() => create('user'), () => createList(User, 2), () => paramsFor('post'), () => findOrCreate('user')])
    expect(await failure(work)).toMatch(/cannot save a User.*${runner === 'jest' ? 'jest' : 'vi'}.mock\\('..\\/src\\/models.js'\\)\\. Remove/);
});`,
  'test/by-hand.test.js': `runner.mock('../src/models.js', () => ({ User: { findAll: runner.fn() }, Post: undefined }));
${failure}test('a mock by hand: attributes work', () => expect(attributesFor('user')).toEqual(${USER}));
test('a mock by hand: the rest names it', async () => {
  for (const work of [() => build('user'), () => create('post'), () => create('visit')])
    expect(await failure(work)).toMatch(/mocked, by \\w+.mock\\('..\\/src\\/models.js'\\)/);
});`,
  'test/no-sequelize.test.js': `runner.mock('sequelize', () => {
  class Sequelize {}
  return { Sequelize: Object.assign(Sequelize, { Sequelize }), DataTypes: {} };
});
${failure}test('a mock that stops the models from loading is named', async () => {
  expect(await failure(() => create('user'))).toMatch(/cannot load beside \\w+.mock\\('sequelize'\\)[^]*not a function/);
});`,
  'test/late.test.js': `import { sequelize } from '../src/models.js';
import { Visit } from '../src/store.js';
test('swallows the error of a late model', () => Visit.count().catch(() => 500));
test('makes its table', () => Visit.sync());
test('misses that table', () => Visit.create({}));
test('runs a migration', () => sequelize.query('ALTER TABLE Users ADD COLUMN admin BOOLEAN'));
test('drops a table on purpose', async () => {
  await sequelize.models.Post.drop();
  await expect(sequelize.models.Post.count()).rejects.toThrow('no such table');
});`,
});

test.each(runners)(
  'mocks, files with no helper, and schema work in tests, under %s',
  async (runner) => {
    const app = project(runner, forRunner(runner, { ...application, ...mocking(runner) }));
    const run = await app.run(['--maxWorkers=1', '--testTimeout=60000']);
    expect(Object.keys(run.failures), run.output).toEqual([
      'misses that table',
      'runs a migration',
    ]);
    expect(run.passed, run.output).toBe(14);
    expect(run.output).toMatch(/factory-jest: The model Visit uses the table "Visits".*`models`/);
    expect(run.failures['misses that table']).toMatch(
      /made in the test "makes its table", and rolled back.*`schema`/,
    );
    expect(run.failures['runs a migration']).toMatch(
      /had the column "admin" before any hook ran.*`schema`/,
    );
    expect(run.output).not.toContain('"Posts"');
  },
);

test('under Jest with `automock` and a `models` function, a file with no helper is left alone', async () => {
  const app = project(
    'jest',
    forRunner('jest', {
      ...application,
      'jest.config.js': `export default { preset: 'factory-jest', automock: true };`,
      'factory-jest.config.js': `export default { models: () => require('./src/server.js') };`,
      'test/a.test.js': `import { visitor } from './plain.js';
test('gets its mock, and nothing else', () => expect([visitor(), globalThis.loaded]).toEqual([undefined, undefined]));`,
      'test/plain.js': `export const visitor = () => 1;`,
    }),
  );
  const run = await app.run(['--runInBand']);
  expect(run, run.output).toMatchObject({ code: 0, passed: 1 });
});

test.each([
  ['jest', '', 'setupFilesAfterEnv'],
  ['vitest', ', () => ({ User: {}, Post: {} })', 'setupFiles'],
])('models that a setup file mocks do not stop the run, under %s', async (runner, mock, option) => {
  const files = {
    ...application,
    'setup.js': `runner.mock('./src/models.js'${mock});`,
    'test/a.test.js': `test('names the mock', async () => {
      expect(attributesFor('user')).toEqual(${USER});
      await expect(create('user')).rejects.toThrow(".mock('./src/models.js')");
    });`,
  };
  const app = project(runner, forRunner(runner, files));
  const config = runner === 'jest' ? 'jest.config.js' : 'vitest.config.mjs';
  app.write({
    [config]: app.read(config).replace(/preset|globals/, `${option}: ['./setup.js'], $&`),
  });
  const run = await app.run(['--testTimeout=60000']);
  expect(run, run.output).toMatchObject({ code: 0, passed: 1 });
});

test('a template that sync() cannot build names the `schema` setting', async () => {
  const typed = models.replace('admin: DataTypes.BOOLEAN', "admin: 'TEXT COLLATE made_by_a_hook'");
  const app = project('jest', forRunner('jest', { 'models/index.js': typed, 'a.test.js': '' }));
  const run = await app.run();
  expect(run.code).toBe(1);
  expect(run.output).toMatch(/made_by_a_hook[^]*before any hook runs.*set `schema`/);
});
