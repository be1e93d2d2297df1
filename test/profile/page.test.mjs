/* global document, window */
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { renderPage } from '../../src/profile/page/page.ts';
import { chromiumPath, launchBrowser } from './browser.mjs';
import {
  aTest,
  cascade,
  hostileNames,
  hostileProfile,
  profileOf,
  recording,
} from './recordings.mjs';

// `npm test` says when this is left out.
const leftOut = !chromiumPath && process.env.CI !== 'true';

const blog = profileOf([
  recording(
    'a.js',
    [],
    [
      cascade('post', 1, 50, [cascade('user', 1, 25)]),
      cascade('user', 6, 25, [], { traits: ['admin'] }),
    ],
  ),
]);

describe.skipIf(leftOut)('the page, in a browser', () => {
  let browser;
  let folder;
  beforeAll(async () => {
    folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fj pagé '));
    browser = await launchBrowser();
  });
  afterAll(async () => {
    await browser?.close();
    fs.rmSync(folder, { recursive: true, force: true });
  });

  /** Also fails the test if the page logs, throws or loads anything. */
  async function open(profile, options = {}) {
    const file = path.join(folder, 'profile.html');
    fs.writeFileSync(file, renderPage(profile));
    const url = pathToFileURL(file).href;
    const page = await browser.newPage({ viewport: { width: 1200, height: 800 }, ...options });
    const events = [];
    page.on('console', (message) => events.push(message.text()));
    page.on('pageerror', (error) => events.push(error.message));
    page.on('request', (request) => request.url() === url || events.push(request.url()));
    onTestFinished(() => page.close().then(() => expect(events).toEqual([])));
    await page.goto(url);
    return page;
  }

  /** Each visible box's width, in percent of the graph. */
  async function widths(page) {
    const [whole, ...boxes] = await page
      .locator('#flames button:visible')
      .evaluateAll((all) => all.map((box) => [box.textContent, box.getBoundingClientRect().width]));
    return Object.fromEntries(
      boxes.map(([text, width]) => [text, Math.round((width / whole[1]) * 100)]),
    );
  }
  const byTime = { 'post ×1': 75, 'user ×1': 25, 'user + admin ×6': 25 };

  test('draws each cascade as wide as its time or its records, with no script', async () => {
    const page = await open(blog, { javaScriptEnabled: false });
    expect(await widths(page)).toEqual(byTime);
    await page.getByLabel('records').check();
    expect(await widths(page)).toMatchObject({ 'post ×1': 25, 'user + admin ×6': 75 });
  });

  test('zooms in and out, by mouse and by keyboard', async () => {
    const page = await open(blog);
    await page.getByRole('button', { name: 'post ×1' }).click();
    expect(await widths(page)).toEqual({ 'post ×1': 100, 'user ×1': 33 });
    await page.keyboard.press('Shift+Tab');
    await page.keyboard.press('Enter');
    expect(await widths(page)).toEqual(byTime);
  });

  test('explains the box under the pointer, and marks its factory elsewhere', async () => {
    const page = await open(blog);
    await page.getByRole('button', { name: 'user ×1' }).hover();
    expect(await page.textContent('#detail')).toBe(
      'post > user: 1 record, 1 row, 25 ms (25% of all), own time 25 ms',
    );
    expect(await page.locator('.same').allTextContents()).toEqual(['user ×1', 'user + admin ×6']);
  });

  test('sorts a table by any column', async () => {
    const page = await open(blog);
    const names = () => page.locator('#factories tbody th').allTextContents();
    expect(await names()).toEqual(['post', 'user']);
    await page.getByRole('button', { name: 'Count' }).click();
    expect(await names()).toEqual(['user', 'post']);
    await page.getByRole('button', { name: 'Count' }).click();
    expect(await names()).toEqual(['post', 'user']);
  });

  test.each([1200, 380])('shows hostile names as text, %i pixels wide', async (width) => {
    // The page's own policy would hide a failure to escape.
    const options = { bypassCSP: true, viewport: { width, height: 800 } };
    const page = await open(hostileProfile(hostileNames, { whole: true }), options);
    const texts = async (selector) => new Set(await page.locator(selector).allTextContents());
    for (const key of ['factories', 'tests', 'couldBuild', 'repeatedSetup']) {
      expect(await texts(`#${key} tbody span`)).toEqual(new Set(hostileNames));
    }
    expect(await texts('tbody code')).toEqual(new Set(hostileNames));
    for (const [at, name] of hostileNames.entries()) {
      await page.locator('[data-factory]').nth(at).hover();
      expect(await page.textContent('#detail')).toContain(`${name} + ${name} (${name}): 2 records`);
    }
    expect(await page.locator('script, img, tbody b').count()).toBe(1);
    expect(await page.evaluate(() => window.owned)).toBeUndefined();
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  });

  test('shows a cascade 100 deep, and says how many rows it left to the JSON', async () => {
    const deep = (depth) => cascade('node', 1, 1, depth > 1 ? [deep(depth - 1)] : []);
    const tests = Array.from({ length: 5000 }, (_, at) => aTest(`test ${at}`, { rows: 1 }));
    const page = await open(profileOf([recording('a.js', tests, [deep(100)])]));
    expect(await page.locator('[data-factory]:visible').count()).toBe(100);
    expect(await page.textContent('#tests')).toContain(
      '4,800 more are under tests in profile.json',
    );
  });

  test('says when no factory ran, and when the run failed', async () => {
    const page = await open(profileOf([recording('a.js', [aTest('t')])], false));
    expect(await page.innerText('main')).toMatch(/The run failed[^]*No factory was used/);
    expect(await page.innerText('main')).not.toMatch(/NaN|undefined|Infinity/);
  });
});
