import { expectPassed, layout } from '../layouts/layout.mjs';
import { nodeForVitest5 } from '../layouts/toolchains.mjs';
import { sampleApp } from '../support/sample-app.mjs';

const HEAD = `import { test as base } from 'vitest';
import { Post, User } from '../src/models.js';
const names = async () => (await User.findAll({ order: ['id'] })).map(({ name }) => name);
const log = [];
const row = (name) => async ({}, use) => {
  log.push('up ' + name);
  const user = await create('user', { name });
  await use(user);
  await user.reload();
  log.push('down ' + name);
};
`;

const around = `${HEAD}import { AsyncLocalStorage } from 'node:async_hooks';
const current = new AsyncLocalStorage();
describe('aroundAll', () => {
  aroundAll(async (runSuite) => {
    await create('user', { name: 'all' });
    await runSuite();
    expect(await names()).toEqual(['all']);
  });
  describe('aroundEach', () => {
    aroundEach(async (runTest) => {
      const user = await create('user', { name: 'each' });
      await current.run(user, runTest);
      await user.reload();
      await create('user', { name: 'afterwards' });
    });
    test.each([1, 2])('is rolled back with test %i', async () => {
      expect([await names(), current.getStore().id]).toEqual([['all', 'each'], 2]);
    });
    test('is rolled back for each try', { retry: 1 }, async ({ task }) => {
      expect([await names(), task.result.retryCount]).toEqual([['all', 'each'], 1]);
    });
    test('skips itself', ({ skip }) => skip());
    describe('with a fixture', () => {
      const test = base.extend({ mine: row('mine') });
      test.aroundEach((runTest, { mine }) => runTest());
      test.for([1, 2])('is torn down before rollback %i', async () => {
        expect(await names()).toEqual(['all', 'each', 'mine']);
      });
    });
  });
  test('leaves the block its own rows', async () => expect(await names()).toEqual(['all']));
});
test('leaves nothing', async () => expect(await names()).toEqual([]));`;

const fixtures = `${HEAD}
const test = base
  .extend({
    mine: row('mine'),
    label: ['worker', { scope: 'worker' }],
    owner: [({ label }, use) => row(label)({}, use), { scope: 'worker' }],
    unused: [row('unused'), { scope: 'file' }],
    skipped: [row('skipped'), { scope: 'file' }],
  })
  .extend({
    post: [async ({ owner }, use) => use(await create('post', { author: owner })), { scope: 'file' }],
    title: ({ post }, use) => use(post.title),
  });
test('sets nothing up before it is needed', async () => expect(await names()).toEqual([]));
test.skip('does not run', ({ skipped }) => {});
test.each([{ unused: 1 }])('takes no fixture from a table', ({ unused }) => expect(unused).toBe(1));
describe('a block that has written', () => {
  beforeAll(() => create('user', { name: 'block' }));
  beforeEach(() => create('user', { name: 'each' }));
  test.for([1, 2])('shares the rows, %i', async (_, { mine, title }) => {
    expect([await names(), title]).toEqual([['worker', 'block', 'each', 'mine'], 'A title']);
  });
});
test('keeps them after the block, and made them once', async ({ post, owner }) => {
  expect([await names(), (await post.reload()).authorId]).toEqual([['worker'], owner.id]);
  expect(log).toEqual(['up worker', 'up mine', 'down mine', 'up mine', 'down mine']);
});`;

const builder = `${HEAD}
const test = base.extend('owner', { scope: 'file' }, async ({}, { onCleanup }) => {
  const user = await create('user', { name: 'built' });
  onCleanup(() => user.reload());
  return user;
}).extend({ always: [row('always'), { scope: 'file', auto: true }] });
test.for([1, 2])('takes the builder form, and auto, %i', async (_, { owner }) => {
  expect(await names()).toEqual(['built', 'always']);
});`;

const makesItsOwn = `import { test as base } from 'vitest';
const order = [];
const test = base.extend({
  app: [async ({}, use) => {
    order.push('fixture');
    const { User } = await import('../src/models.js');
    await User.create({ name: 'seed', email: 'seed' });
    await use(User);
  }, { scope: 'file' }],
});
describe('a fixture that loads the application', () => {
  beforeAll(() => void order.push('beforeAll'));
  test.for([1, 2])('runs when Vitest would run it, and keeps its rows, %i', async (_, { app }) => {
    await app.create({ name: 'test', email: 'test' });
    expect([await app.count(), order]).toEqual([2, ['beforeAll', 'fixture']]);
  });
});`;

const tooLate = `${HEAD}
const test = base.extend({ owner: [row('owner'), { scope: 'file' }] });
beforeEach(() => create('user'));
beforeEach(({ owner }) => {});
test('is too late', () => {});`.replace('await user.reload();', '');

const ofWorker = {
  'worker/fixtures.js': `import fs from 'node:fs';
import { test as base } from 'vitest';
const note = (word) => fs.appendFileSync('worker.log', word + ' ');
export const test = base.extend({
  server: [async ({}, use) => (note('server'), await use(1), note('closed')), { scope: 'worker' }],
  owner: [async ({ server }, use) => {
    note('owner');
    const user = await create('user');
    await use(user);
    await user.destroy();
  }, { scope: 'worker' }],
});`,
  ...Object.fromEntries(
    ['one', 'two'].map((name) => [
      `worker/${name}.test.js`,
      `import { test } from './fixtures.js';
test.for([1, 2])('has its row in each file, %i', (_, { owner }) => owner.reload());`,
    ]),
  ),
};

const config = `import { factoryJest } from 'factory-jest/vitest';
const entry = (name, isolate) => ({ plugins: [factoryJest()], test: { name, isolate, globals: true, include: [name + '/*.test.js'] } });
export default { test: { projects: [entry('test', true), entry('worker', false)] } };`;

const everywhere = {
  ...sampleApp,
  ...ofWorker,
  'vitest.config.mjs': config,
  'test/fixtures.test.js': fixtures,
  'test/own.test.js': makesItsOwn,
};
const since41 = { 'test/around.test.js': around, 'test/builder.test.js': builder };

describe('rows of around-hooks and fixtures are in the right scope', () => {
  test('under Vitest 4.1, or the test says what to do', async () => {
    const files = { ...everywhere, ...since41, 'test/late.test.js': tooLate };
    const app = layout('vitest', { files });
    const run = await app.run(['--maxWorkers=1']);
    expect(Object.keys(run.failures), run.output).toEqual(['is too late']);
    expect(run.failures['is too late']).toContain('test.beforeAll(({ owner }) => {})');
    expect(run.passed).toBe(20);
    expect(run.output).toMatch(/Test Files +1 failed \| 6 passed/);
    expect(app.read('worker.log')).toBe('server owner owner closed ');
  });

  test('under Vitest 4.0', async () => {
    const app = layout('vitest', { files: everywhere, toolchain: 'older' });
    expectPassed(await app.run(['--maxWorkers=1']), 11);
    expect(app.read('worker.log')).toBe('server owner owner closed ');
  });

  const node = nodeForVitest5();
  test.skipIf(!node)('under Vitest 5', async () => {
    const app = layout('vitest', { files: { ...everywhere, ...since41 }, toolchain: 'newer' });
    expectPassed(await app.run(['--maxWorkers=1'], { node }), 20);
    expect(app.read('worker.log')).toBe('server owner owner closed ');
  });
});
