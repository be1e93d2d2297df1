import fs from 'node:fs';
import path from 'node:path';
import { root } from './ensure-ready.mjs';

const FOLDERS = ['test/factory', 'test/derive', 'test/orms/derivation', 'test/isolation'];
const LAUNCHER = /\/support\/(project|doc-examples)\.mjs'/;

/** The test files of the language, derivation and isolation that launch no runner. */
export function quickTests() {
  return FOLDERS.flatMap((folder) =>
    fs.readdirSync(path.join(root, folder)).map((name) => `${folder}/${name}`),
  )
    .filter((file) => file.endsWith('.test.mjs'))
    .filter((file) => !LAUNCHER.test(fs.readFileSync(path.join(root, file), 'utf8')));
}

/** What `npm test` leaves to `--complete`, unless it is given a path: each launches or compiles most. */
export const slowTests = {
  'test/layouts': 'other toolchains and layouts of a project',
  'test/package/install.test.mjs': 'installing the packed package',
  'test/types/compilers.test.mjs': 'the types under each version of TypeScript',
  'test/debug/types.test.mjs': "the types of `where` under each runner's `expect`",
  'test/examples/blog.test.mjs': 'the blog, which `npm run demo` runs',
  'test/playwright/docs.test.mjs': "the blog's browser tests",
  'test/playwright/init.test.mjs': '`init` with Playwright',
  'test/cli/init.test.mjs': '`init` in new projects',
  'test/cli/discovery.test.mjs': 'what `init` finds',
  'test/cli/adoption.test.mjs': '`init` in suites that exist',
  'test/cli/no-orm.test.mjs': '`init` in projects with no ORM',
  'test/cli/nest.test.mjs': '`init` in a NestJS project',
  'test/templates/commands.test.mjs': 'a schema or a seed that a command makes',
  'test/templates/global-setup.test.mjs': 'a schema that a global setup makes',
  'test/runners/suite-start.test.mjs': 'mistakes that stop a run at its start',
  'test/runners/database-url.test.mjs': 'projects with one driver and no ORM',
  'test/runners/fast-loading.test.mjs': 'the bytecode cache',
  'test/runners/lost-hooks.test.mjs': 'runners that lack what we hook into',
  'test/runners/fast-loading-comparison.test.mjs': 'loading with and without the bytecode cache',
};
