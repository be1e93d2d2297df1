// One launch for each runner tries every driver, library and kind of child on every database.
import { dialects } from '../support/dialects.mjs';
import { runners } from '../support/project.mjs';
import { application } from './support.mjs';

const places = dialects.filter(({ name }) => name !== 'newest postgres');
const packages = {
  drivers: {
    pg: 'pg',
    mysql2: 'mysql2',
    mariadb: 'mariadb',
    sqlite3: 'sqlite3',
    Database: 'better-sqlite3',
    knex: 'knex',
  },
  libraries: {
    PgBoss: 'pg-boss',
    session: 'express-session',
    connectPg: 'connect-pg-simple',
    Database: 'better-sqlite3',
    knex: 'knex',
  },
};
const starters = 'exec, execFile, execFileSync, execSync, fork, spawnSync';

/** Under Jest the packages are required, and under Vitest imported. */
function testFiles(runner) {
  const load = (binding, name) =>
    runner === 'jest'
      ? `const ${binding.replace('* as ', '')} = require('${name}');`
      : `import ${binding} from '${name}';`;
  const file = (suite, lines, given) =>
    [...lines, load('declare', `./${suite}.cjs`), `declare({ ${given} });`].join('\n');
  // postgres.js 4 is ES modules only.
  const shared = { kysely: 'kysely', ...(runner !== 'jest' && { postgres4: 'postgres' }) };
  const withPackages = (suite) =>
    file(
      suite,
      Object.entries({ ...packages[suite], ...shared }).map(([binding, name]) =>
        load(/kysely|mariadb/.test(name) ? `* as ${binding}` : binding, name),
      ),
      Object.keys({ ...packages[suite], ...shared }),
    );
  return {
    'drivers.test.js': withPackages('drivers'),
    'libraries.test.js': withPackages('libraries'),
    'bare.test.js': file('bare', [], ''),
    'children.test.js': file(
      'children',
      [load(`{ ${starters} }`, 'node:child_process'), load('{ Worker }', 'node:worker_threads')],
      `${starters}, Worker`,
    ),
    'package.json': JSON.stringify({
      type: runner === 'jest' ? 'commonjs' : 'module',
      scripts: { note: 'NODE_OPTIONS=--no-warnings node script.cjs 0 bare' },
    }),
  };
}

function expectedPasses(runner) {
  const ways = { sqlite: 5, postgres: runner === 'jest' ? 7 : 8, mysql: 7, mariadb: 7 };
  const inEachPlace = ({ dialect }) => 3 * ways[dialect] + 12 + 2 + 7;
  const withPostgres = places.some(({ dialect }) => dialect === 'postgres') ? 4 : 0;
  return places.reduce((sum, place) => sum + inEachPlace(place), 3 + withPostgres + 6);
}

test.each(runners)('under %s, every connection reaches the copy', async (runner) => {
  const app = await application(runner, places, testFiles(runner));
  const result = await app.run(['--maxWorkers=1', '--testTimeout=60000']);

  expect(result.failures, result.output).toEqual({
    'fails: a synchronous child, with rows uncommitted': expect.stringMatching(
      /synchronous child process used the database[^]*useRealTransactions\(\)/,
    ),
  });
  expect(result.passed, result.output).toBe(expectedPasses(runner));
  expect(result.output).not.toMatch(/Unhandled|failed to run/);
  expect(result.output).toMatch(/factory-jest: .*absent[^]*in a migration/);
  expect(result.isUntouched).toBe(true);
});
