import { Sequelize } from 'sequelize';
import { expect, onTestFinished, test } from 'vitest';
import { emptyDatabase } from '../support/database.mjs';
import { dialects } from '../support/dialects.mjs';
import { application, config, freePort, isRunning, spec, webServer } from './application.mjs';

const START = "['global', 'boot', 'setup']";

const files = {
  'global-setup.js': `const { execSync } = require('node:child_process');
module.exports = async (config) => {
  const { Note } = require('./models/index.cjs');
  await Note.destroy({ where: {} });
  execSync('node seed.js');
  const answer = await fetch(config.projects[0].use.baseURL + '/add?boot');
  if (!answer.ok) throw new Error('no server');
};`,
  'seed.js': `const { Note, sequelize } = require('./models/index.cjs');
Note.create({ title: 'global' }).then(() => sequelize.close());`,
  'global-teardown.js': `module.exports = async () => {
  const { Note } = require('./models/index.cjs');
  await Note.create({ title: 'teardown' });
  console.log('teardown saw', await Note.count());
};`,
  'e2e/login.setup.js': spec(`
test('logs in', async ({ request }) => {
  await request.get('/login?secret');
  await request.storageState({ path: 'login.json' });
});
test('seeds', async ({ create, request }) => {
  expect(await titles(request)).toEqual(['global', 'boot']);
  await create('note', { title: 'setup' });
});`),
  'e2e/a.spec.js': spec(`
for (const run of [1, 2]) {
  test('sees its own rows alone ' + run, async ({ create, request }) => {
    const note = await create('note');
    await request.get('/add?served');
    expect(await titles(request)).toEqual([...${START}, 'note1', 'served']);
    await expect('note').toHaveRow({ title: 'served', id: note.id + 1 });
    expect(await get(request, '/me')).toBe('secret');
  });
}
test('counts the statements of the server', async ({ request }) => {
  await titles(request);
  await expect(() => request.get('/add?one')).toMakeQueries(1);
});

test.describe('a block', () => {
  test.beforeAll(({ create }) => create('note', { title: 'outer' }));
  test.describe('inside it', () => {
    test.beforeAll(({ request }) => request.get('/add?inner'));
    test.afterAll(({ request }) => request.get('/add?after'));
    for (const run of [1, 2]) {
      test('has the rows of both ' + run, async ({ request }) => {
        expect(await titles(request)).toEqual([...${START}, 'outer', 'inner']);
        await request.get('/add?own');
      });
    }
  });
  test('has its own', async ({ request }) =>
    expect(await titles(request)).toEqual([...${START}, 'outer']));
});

test.describe.serial('in series', () => {
  test('writes', ({ create }) => create('note'));
  test('reads', async ({ create, request }) => {
    await create('note');
    expect(await titles(request)).toEqual([...${START}, 'note1', 'note2']);
  });
});
test('starts afresh', async ({ request }) => expect(await titles(request)).toEqual(${START}));`),
  'e2e/b.spec.js': spec(`
test('abandons a request', ({ request }) =>
  request.get('/add-slowly?slow', { timeout: 100 }).catch(() => {}));
for (const path of ['/add-afterwards', '/add-when-released', '/open-transaction']) {
  test('leaves ' + path, ({ request }) =>
    request.get(path + '?late', { timeout: path.endsWith('released') ? 1000 : 0 }).catch(() => {}));
  test('gets nothing of ' + path, async ({ request }) => {
    expect(await get(request, '/release')).not.toBe('written');
    await request.get('/add?own');
    expect(await titles(request)).toEqual([...${START}, 'own']);
  });
}`),
};

const tested = dialects.filter(({ name }) => ['sqlite', 'postgres', 'mysql'].includes(name));

test.each(tested)('on $name, each test starts where the setups ended', async (server) => {
  const port = await freePort();
  const { url, drop } = server.dialect === 'sqlite' ? {} : await emptyDatabase(server);
  onTestFinished(() => drop?.());
  const app = application(
    {
      ...files,
      'playwright.config.js': config(`workers: 2,
        use: { baseURL: 'http://127.0.0.1:${port}' }, webServer: ${webServer(port)},
        globalSetup: './global-setup', globalTeardown: './global-teardown.js',
        projects: [
          { name: 'setup', testMatch: '*.setup.js' },
          { name: 'api', dependencies: ['setup'], use: { storageState: 'login.json' } },
        ]`),
    },
    url,
  );

  const { failures, errors, passed, code, output } = await app.run();

  expect({ failures, errors, passed, code }, output).toEqual({
    failures: {},
    errors: '',
    passed: 18,
    code: 0,
  });
  expect(output).toContain('teardown saw 3');
  // The global setup's, the setup project's, one for each worker, and the teardown's.
  expect(app.pids()).toHaveLength(5);
  expect(app.pids().filter(isRunning)).toEqual([]);
  if (!url) return expect([app.exists('notes.db'), app.copies()]).toEqual([false, []]);
  const configured = new Sequelize(url, { logging: false });
  onTestFinished(() => configured.close());
  expect(await configured.getQueryInterface().showAllTables()).toEqual([]);
});
