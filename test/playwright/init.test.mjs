import { expect, test } from 'vitest';
import { playwrightLauncher } from '../../environment/playwright/launcher';
import { folder } from '../cli/folder.mjs';
import { application, freePort, prelude, webServer } from './application.mjs';

test('init sets Playwright up beside Jest, or leaves it as it was', async () => {
  const port = await freePort();
  const configWith = (server) => `// @ts-check\r
const { defineConfig } = require('@playwright/test');\r
module.exports = defineConfig({ testMatch: '*.e2e.*', ${server} use: { baseURL: 'http://127.0.0.1:${port}' } });\r\n`;
  const spec = `\uFEFFimport { test, expect, type Page } from "@playwright/test"
${prelude}
test('is served', async ({ request }) => expect(await titles(request)).toEqual(['boot']));`;
  const app = application({
    'package.json': '{ "name": "app", "scripts": { "test": "jest" } }',
    'e2e/notes.e2e.ts': spec,
    'e2e/more.e2e.cjs': "const { test: it } = require('@playwright/test');\nit('runs', () => {});",
    'smoke/playwright.config.js': 'module.exports = {};',
    'smoke/live.spec.js': "const { test } = require('@playwright/test');",
  });
  const env = { NOTES_URL: 'sqlite:notes.db' };

  // The first is refused unedited. A spread may bring a server, so the second is edited and tried.
  for (const config of [configWith('').replace(/use: {.*?}/, ''), configWith('...{},')]) {
    app.write({ 'playwright.config.js': config });
    const refused = await app.cli(['init', '--runner', 'playwright'], { env });
    expect([refused.code, refused.output]).toEqual([
      1,
      expect.stringContaining("webServer: { command: 'npm start'"),
    ]);
    expect([app.read('playwright.config.js'), app.read('e2e/notes.e2e.ts')]).toEqual([
      config,
      spec,
    ]);
  }

  app.write({ 'playwright.config.js': configWith(`webServer: ${webServer(port)},`) });
  const { code, output } = await app.cli(['init'], { env });
  expect([code, output]).toEqual([
    0,
    expect.stringMatching(/It passes[^]*servers start on a copy/),
  ]);
  expect(app.read('playwright.config.js')).toMatch(
    /^\/\/ @ts-check\r\nconst { factoryJest } = require\('factory-jest\/playwright'\);\r\n[^]*= factoryJest\(defineConfig\(/,
  );
  expect(app.read('e2e/notes.e2e.ts').split('\n', 2)).toEqual([
    '\uFEFFimport { type Page } from "@playwright/test"',
    'import { test, expect } from "factory-jest/playwright"',
  ]);
  expect(app.read('smoke/live.spec.js')).toContain('@playwright/test');
  expect(app.list('e2e').sort()).toEqual(['more.e2e.cjs', 'notes.e2e.ts']);
  expect(await app.run(['--workers=1'])).toMatchObject({ code: 0, passed: 2 });
});

test("the project is in a server's folder, if only that has a config", () => {
  const rootWith = (files) => {
    const { at, named } = folder({
      'package.json': {},
      'api/factory-jest.config.js': '',
      ...files,
    });
    const servers = [{ command: 'web' }, { command: 'api', cwd: '../api' }];
    return named(
      playwrightLauncher(at('e2e/playwright.config.js'), { webServer: servers }).rootDir,
    );
  };
  expect([rootWith({}), rootWith({ 'factory-jest.config.js': '' })]).toEqual(['api', 'e2e']);
});
