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

const extended = playwright.test
  .extend<{ _factoryJestTest: void }, { _factoryJestWorker: void }>({
    _factoryJestWorker: [
      async ({}, use, info) => {
        const worker = currentWorker();
        await worker.start(info);
        await use();
        await worker.stop();
      },
      { ...UNTIMED, scope: 'worker', title: 'factory-jest: servers' },
    ],
    // It is set up before `context` and `request`, and so ends after they have closed.
    _factoryJestTest: [
      async ({ baseURL, storageState }, use, info) => {
        const { scopes, servers, contexts } = currentWorker();
        contexts.defaults = { baseURL, storageState };
        await scopes.enterTest(info);
        const report = startReport(info, servers);
        await use();
        await scopes.leaveTest(info, report.attach).finally(report.end);
      },
      { ...UNTIMED, title: 'factory-jest: undo' },
    ],
  })
  .extend<object, FactoryFixtures>(Object.fromEntries(helpers));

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

const merge = playwright.mergeTests as (...tests: unknown[]) => Test;

/** Playwright's `mergeTests`, whose result still tells us where each block begins and ends. */
export const mergeTests = ((...tests: unknown[]) =>
  watchDeclarations(merge(...tests))) as typeof playwright.mergeTests;
// So does Playwright's own from now on, but for an ES module that has imported it already.
Reflect.set(require('@playwright/test'), 'mergeTests', mergeTests);
