// The one suite that every ORM is handed to. It runs in a real runner, in a project that has the
// tables of schema.cjs, the parts in suite/, and the ORM's own files. Among those, orm.cjs exports
//   all(name)      every row of a factory's table, in order, as the application would read it
//   sql(text)      sends a statement, as the application would
//   subject(name)  what a user passes for that model in place of the factory's name
//   hasPlainRows   false where records are Sequelize's instances
// To run less: ORM_PARTS=associations,lists, and Vitest's -t for one database.
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { project } from '../support/project.mjs';
import { schemaSql } from './schema-sql.mjs';

const SHARED = ['schema.cjs', 'matching.cjs', 'fixtures.factory.cjs'];

/** The files of a folder here, by their names in the project. */
export function filesOf(folder, into = '') {
  const from = path.join(import.meta.dirname, folder);
  const read = (name) => [path.join(into, name), fs.readFileSync(path.join(from, name), 'utf8')];
  return Object.fromEntries(fs.readdirSync(from).map(read));
}

/** The URL of a configured database that does not exist, or the path of such a file. */
export function unusedUrl({ dialect, url }) {
  if (dialect === 'sqlite') return 'app.sqlite';
  const pathname = `/fj_${randomBytes(5).toString('hex')}_test`;
  return Object.assign(new URL(url), { pathname }).href;
}

const entry = (parts) => `import { createRequire } from 'node:module';
const require = createRequire(import.meta.url);
${parts.map((part) => `describe('${part}', () => void require('./suite/${part}.cjs'));`).join('\n')}`;

/**
 * `files` are the ORM's, with its factory-jest.config. They find their database in DATABASE_URL and
 * DIALECT. `prepare` is given the project before the run.
 */
export async function runSuite(server, { files, runner = 'jest', env, prepare, ...options }) {
  const suite = filesOf('suite', 'suite');
  const all = Object.keys(suite).map((file) => path.parse(file).name);
  const parts = process.env.ORM_PARTS?.split(',') ?? all.filter((part) => part !== 'support');
  const [testFile, text] =
    runner === 'jest'
      ? ['all.test.js', entry(parts).split('\n').slice(2).join('\n')]
      : ['all.test.mjs', entry(parts)];
  const app = project(
    runner,
    {
      ...suite,
      [testFile]: text,
      ...Object.fromEntries(
        SHARED.map((name) => [name, fs.readFileSync(path.join(import.meta.dirname, name), 'utf8')]),
      ),
      'schema.sql': schemaSql(server.dialect),
      ...files,
    },
    options,
  );
  const variables = { DATABASE_URL: unusedUrl(server), DIALECT: server.dialect, ...env };
  await prepare?.(app, variables);
  // The applications leave their pools open.
  const args =
    runner === 'jest' ? ['--testTimeout=60000', '--forceExit'] : ['--test-timeout=60000'];
  const { code, passed, failures, output } = await app.run(args, { env: variables });
  expect(failures).toEqual({});
  expect(code, output).toBe(0);
  expect(passed).toBeGreaterThanOrEqual(parts.length);
}
