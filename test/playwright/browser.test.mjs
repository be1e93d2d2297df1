// One project of ES modules and TypeScript, with a front end, an API and a shared server.
import { once } from 'node:events';
import http from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { chromiumPath, launchOptions } from '../profile/browser.mjs';
import { application, freePort, prelude } from './application.mjs';

const front = `import http from 'node:http';
http.createServer((request, response) => {
  const forward = http.get(process.env.API + request.url, { headers: request.headers }, (answer) =>
    answer.pipe(response.writeHead(answer.statusCode, answer.headers)));
  forward.on('error', (error) => response.writeHead(502).end(error.message));
}).listen(process.argv[2].slice('--port='.length), '127.0.0.1');`;

const mail = `import fs from 'node:fs';
import http from 'node:http';
fs.appendFileSync('mail-starts', 'x');
http.createServer((_, response) => response.end('mail')).listen(process.argv[2], '127.0.0.1');`;

const fixtures = `import { mergeTests, test as base } from '@playwright/test';
import { test as ours } from 'factory-jest/playwright';
const own = base.extend<{ greeting: string }>({ greeting: 'hello' });
export const merged = mergeTests(own, ours);
export const test = ours.extend<{ account: string }, { shared: string }>({
  shared: [async ({ create }, use) => use((await create('note', { title: 'worker' })).title), { scope: 'worker' }],
});`;

test.skipIf(!chromiumPath)(
  'a stored login, several servers, retries and own fixtures',
  async () => {
    const [api, web, mailPort] = [await freePort(), await freePort(), await freePort()];
    const reached = [];
    const running = http.createServer((request, response) =>
      response.end(reached.push(request.url) + ''),
    );
    await once(running.listen(web, '127.0.0.1'), 'listening');
    onTestFinished(() => void running.close());
    const app = application({
      'package.json': '{ "type": "module" }',
      'front.js': front,
      'mail.js': mail,
      'playwright.config.ts': `import { defineConfig } from '@playwright/test';
import { factoryJest } from 'factory-jest/playwright';
export default factoryJest(defineConfig({
  testDir: 'e2e', timeout: 120_000, workers: 2, fullyParallel: true, retries: 1,
  use: { baseURL: 'http://127.0.0.1:${web}', launchOptions: ${JSON.stringify(launchOptions)} },
  webServer: [
    { name: 'mail', command: 'node mail.js ${mailPort}', port: ${mailPort} },
    { command: 'node server.cjs', port: ${api}, env: { NOTES_URL: 'sqlite:e2e.db', TIMEOUT: '${api}' } },
    { command: 'node front.js --port=${web}', url: 'http://127.0.0.1:${web}', reuseExistingServer: true,
      env: { API: 'http://127.0.0.1:${api}' } },
  ],
  projects: [
    { name: 'setup', testMatch: '*.setup.ts' },
    { name: 'browser', testMatch: 'page.spec.ts', dependencies: ['setup'], fullyParallel: false, retries: 0 },
    { name: 'api', testMatch: 'api.spec.ts' },
  ],
}), { shared: ['mail'] });`,
      'e2e/fixtures.ts': fixtures,
      'e2e/login.setup.ts': `import { test } from 'factory-jest/playwright';
test('logs in', async ({ page }) => {
  await page.goto('/login?ada');
  await page.evaluate(() => localStorage.setItem('name', 'Ada'));
  await page.context().storageState({ path: 'login.json' });
});`,
      'e2e/page.spec.ts': `import { expect } from 'factory-jest/playwright';
import { test } from './fixtures';
${prelude}
test.use({ storageState: 'login.json' });
test('is logged in', async ({ page, shared }) => {
  await page.goto('/page');
  await expect(page.getByRole('heading')).toHaveText('Ada');
  expect(await get(page.request, '/me')).toBe('ada');
  await page.goto('/add?browser');
  expect(await titles(page.request)).toEqual(['boot', shared, 'browser']);
});
test("keeps the rows of a worker's fixture", async ({ request, shared }) =>
  expect(await titles(request)).toEqual(['boot', shared]));
test('goes to the configured port', ({ page }) =>
  page.goto('http://127.0.0.1:${web}/add?x').catch(() => {}));`,
      'e2e/api.spec.ts': `import { expect } from 'factory-jest/playwright';
import { merged as test } from './fixtures';
${prelude}
test.beforeAll(({ create }) => create('note', { title: 'file' }));
test('has no rows of a setup that it does not depend on', async ({ request, greeting, create }) => {
  expect(await (await request.get('/me', { headers: { cookie: 'token=ada' } })).json()).toBe(null);
  await expect(() => request.get('/add?' + greeting)).toChangeCount('note', 1);
  const note = await create('note');
  await expect(() => note.update({ title: 'new' })).toChangeAttribute(note, 'title', { to: expect.any(String) });
  await expect(Promise.resolve(note)).resolves.toBePersisted();
  await expect.poll(() => 'note').toHaveRow({ title: 'new' });
  expect(await get(request, '/env')).toMatchObject({ TIMEOUT: '${api}', DATABASE_URL: expect.stringContaining('factory_jest_c') });
  expect(await (await request.get('http://127.0.0.1:${mailPort}')).text()).toBe('mail');
});
test('starts afresh when it is tried again', async ({ request }, { retry }) => {
  expect(await titles(request)).toEqual(['boot', 'file']);
  await request.get('/add?first');
  expect(retry).toBe(1);
});
test('forgets to wait', () => {
  test.fail();
  void expect('note').toHaveRow({ title: 'file' });
});`,
    });

    const { failures, errors, passed, tests, output } = await app.run();

    expect({ failures, errors, passed }, output).toEqual({
      failures: { 'goes to the configured port': expect.stringContaining('Use a relative URL') },
      errors: '',
      passed: 5,
    });
    expect(tests.filter(({ verdict }) => verdict === 'flaky')).toHaveLength(1);
    expect([app.read('mail-starts'), reached]).toEqual(['x', []]);
    expect([app.exists('notes.db'), app.exists('e2e.db')]).toEqual([false, false]);
  },
);
