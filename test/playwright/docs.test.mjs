// The page's examples run in examples/blog, and are type-checked there beside mistakes that must not pass.
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { chromiumPath, launchOptions } from '../profile/browser.mjs';
import { docExamples } from '../support/doc-examples.mjs';
import { project, repository } from '../support/project.mjs';

const types = `import { defineConfig, mergeExpects, mergeTests, test as base } from '@playwright/test';
import { expect, factoryJest, test } from 'factory-jest/playwright';

factoryJest(defineConfig<{ role: string }>({ use: { role: 'admin' } }));
// @ts-expect-error a list of names
factoryJest({}, { shared: 'mail' });
export const merged = mergeTests(test, base.extend<{ greeting: string }>({ greeting: 'hi' }));

merged('types', async ({ create, build, greeting, page }) => {
  const post = await create('post', 'published', { title: greeting });
  post.title satisfies string;
  // @ts-expect-error no such trait
  await create('post', 'publishd');
  // @ts-expect-error no such attribute
  build('post', { titel: '' });
  await expect('post').toHaveRow({ title: 'A' });
  await expect('post').not.toRequire('publishedAt');
  // @ts-expect-error no such attribute
  await expect('post').toRequire('titel');
  await mergeExpects(expect)(post).toBePersisted();
  await expect(page).toHaveTitle('A');
  expect('text').toContain('t');
  expect('text', 'a message').toBe('text');
});`;

test.skipIf(!chromiumPath)(
  "the page's examples and the blog's browser tests pass, typed",
  async () => {
    const app = project('playwright', {});
    fs.cpSync(path.join(repository, 'examples/blog'), app.root, {
      recursive: true,
      filter: (file) => !/node_modules$|factory-jest\.d\.ts$/.test(file),
    });
    const examples = docExamples('docs/playwright.md').map(({ file, code }) => [
      file,
      code.replace('use: {', `use: { launchOptions: ${JSON.stringify(launchOptions)},`),
    ]);
    app.write({ ...Object.fromEntries(examples), 'e2e/types.ts': types });

    const program = app.at('node_modules/@playwright/test/cli.js');
    const { code, output } = await app.node([program, 'test', '--workers=1', '--timeout=120000']);

    expect([code, /(\d+) passed/.exec(output)?.[1]], output).toEqual([0, '3']);
    expect(app.exists('blog.sqlite')).toBe(false);
    const checked = await app.node([app.at('node_modules/typescript-7/bin/tsc')]);
    expect(checked.code, checked.output).toBe(0);
  },
);
