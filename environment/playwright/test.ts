import * as playwright from '@playwright/test';
import type * as api from '../../src';
import { helperNames } from '../helpers';
import { traced } from '../test-file';
import { startReport } from './attachments';
import { declareThrough, watchDeclarations } from './declarations';
import { currentWorker } from './worker';

/** These are called beside `test()`, and so are imported or global. */
const DECLARATIONS = ['given', 'givenOnce', 'useRealTransactions', 'keepRowsBetweenTests'] as const;

type Strategy = 'create' | 'build' | 'buildStubbed' | 'attributesFor' | 'paramsFor';

/** The helpers, as fixtures. They are the worker's, so `beforeAll` and other fixtures have them too. */
export type FactoryFixtures = Pick<
  typeof api,
  | `${Strategy}${'' | 'List' | 'Pair'}`
  | 'findOrCreate'
  | 'generate'
  | 'generateList'
  | 'useDefault'
  | 'fixture'
  | 'travelTo'
  | 'travelBy'
  | 'travelBack'
  | 'testDatabaseUrl'
>;

type Use = (value: unknown) => Promise<void>;

/* eslint-disable no-empty-pattern -- Playwright reads a fixture's needs off its first parameter. */
const helpers = helperNames
  .filter((name) => !DECLARATIONS.includes(name as never))
  .map((name) => {
    const provide = ({}, use: Use) => use(traced(require('../../src')[name]));
    return [name, [provide, { scope: 'worker', box: true }]];
  });

/** Servers have time limits of their own, and undoing is no part of a test's. */
const UNTIMED = { auto: true, box: true, timeout: 0 } as const;

const merge = playwright.mergeTests as (...tests: unknown[]) => typeof playwright.test;

/**
 * Merged in before Playwright's own, these are set up first and end last. So a test's scope is there
 * for a fixture that logs in, and is left once the pages and requests have been closed.
 */
const outermost = merge().extend<{ _factoryJestTest: void }, { _factoryJestWorker: void }>({
  _factoryJestWorker: [
    async ({}, use, info) => {
      const worker = currentWorker();
      await worker.start(info);
      await use();
      await worker.stop();
    },
    { ...UNTIMED, scope: 'worker', title: 'factory-jest: servers' },
  ],
  _factoryJestTest: [
    async ({}, use, info) => {
      const { scopes, servers } = currentWorker();
      await scopes.enterTest(info);
      const report = startReport(info, servers);
      await use();
      await scopes.leaveTest(info, report.attach).finally(report.end);
    },
    { ...UNTIMED, title: 'factory-jest: undo' },
  ],
});

const extended = merge(outermost, playwright.test)
  .extend<object, FactoryFixtures>(Object.fromEntries(helpers))
  .extend<{ _factoryJestOptions: void }>({
    _factoryJestOptions: [
      ({ baseURL, storageState }, use) => {
        currentWorker().contexts.defaults = { baseURL, storageState };
        return use();
      },
      { auto: true, box: true, title: 'factory-jest: addresses' },
    ],
  });

type Test = playwright.TestType<
  playwright.PlaywrightTestArgs & playwright.PlaywrightTestOptions,
  playwright.PlaywrightWorkerArgs & playwright.PlaywrightWorkerOptions & FactoryFixtures
>;

/**
 * Playwright's `test`, with the helpers as fixtures. Each test is undone.
 *
 * @example
 * test('a post is shown', async ({ page, create }) => {
 *   const post = await create('post');
 *   await page.goto(`/posts/${post.id}`);
 * });
 */
export const test = watchDeclarations(extended) as Test;
declareThrough(playwright.test);

/** Playwright's `mergeTests`, whose result still tells us where each block begins and ends. */
export const mergeTests = ((...tests: unknown[]) =>
  watchDeclarations(merge(outermost, ...tests))) as typeof playwright.mergeTests;
// So does Playwright's own from now on, but for an ES module that has imported it already.
Reflect.set(require('@playwright/test'), 'mergeTests', mergeTests);
