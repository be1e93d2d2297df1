import { behaviour, forRunner, sampleApp } from '../support/sample-app.mjs';
import { COMPLAINT, layout } from './layout.mjs';
import { nodeForVitest5 } from './toolchains.mjs';

const HOOKS = '{ afterAll, afterEach, beforeAll, beforeEach, describe, expect, test }';

/** The shared suite twice, so that the second file meets what the first one left. */
function suite(runner, header = '') {
  const source = header + behaviour.source;
  return forRunner(runner, {
    ...sampleApp,
    'test/one.test.js': source,
    'test/two.test.js': source,
  });
}

function expectBehaviour(app, run, files = 2) {
  expect(Object.keys(run.failures), run.output).toEqual(behaviour.failed);
  expect(run).toMatchObject({
    code: 1,
    passed: files * behaviour.passed,
    failed: files * behaviour.failed.length,
  });
  expect(run.output).toContain('no such column: nothing_here');
  expect(run.output).not.toMatch(COMPLAINT);
  expect(app.exists('app.sqlite')).toBe(false);
}

function expectCoverage(app) {
  const summary = JSON.parse(app.read('coverage/coverage-summary.json'));
  expect(summary[app.at('src/models.js')].lines.pct).toBe(100);
  expect(Object.keys(summary).filter((file) => file.includes('factory-jest'))).toEqual([]);
}

describe('the shared behaviour holds under Jest', () => {
  test.each([
    ['29, with Sequelize 6.5', 'babel', { toolchain: 'older', uses: ['sequelize=sequelize-6.5'] }],
    ['30', 'v8', {}],
  ])('%s, without injected globals and with %s coverage', async (_, provider, versions) => {
    const app = layout('jest', {
      ...versions,
      files: suite('jest', `import ${HOOKS} from '@jest/globals';\n`),
    });
    const coverage = [
      '--coverage',
      `--coverageProvider=${provider}`,
      '--coverageReporters=json-summary',
    ];
    expectBehaviour(app, await app.run(['--injectGlobals=false', '--runInBand', ...coverage]));
    expectCoverage(app);
  });
});

describe('the shared behaviour holds under Vitest', () => {
  /** One entry of `projects` for each way to run. Only those with `globals` import nothing. */
  function appWith(ways, versions) {
    const config = `import { factoryJest } from 'factory-jest/vitest';
      const entry = (way, at) => ({
        plugins: [factoryJest()],
        test: { ...way, name: 'way ' + at, include: [way.globals ? 'test/*.test.js' : 'imports/*.test.js'] },
      });
      export default { test: { projects: ${JSON.stringify(ways)}.map(entry) } };`;
    const importing = `import ${HOOKS} from 'vitest';\n${behaviour.source}`;
    const files = {
      'imports/one.test.js': importing,
      'imports/two.test.js': importing,
      'vitest.config.mjs': config,
    };
    return layout('vitest', { ...versions, files: { ...suite('vitest'), ...files } });
  }

  test('4.0, in forks and in threads', async () => {
    const app = appWith([{ pool: 'forks' }, { pool: 'threads', globals: true, isolate: false }], {
      toolchain: 'older',
    });
    expectBehaviour(app, await app.run(['--maxWorkers=1']), 4);
  });

  test('4.1, in every pool', async () => {
    const app = appWith([
      { pool: 'forks', isolate: false },
      { pool: 'threads' },
      { pool: 'vmForks', globals: true },
      { pool: 'vmThreads' },
    ]);
    expectBehaviour(app, await app.run(['--maxWorkers=1']), 8);
  });

  const node = nodeForVitest5();
  test.skipIf(!node)('5, in forks and in threads, with coverage', async () => {
    const ways = [
      { pool: 'forks', globals: true },
      { pool: 'threads' },
      { pool: 'forks', isolate: false },
    ];
    const app = appWith(ways, { toolchain: 'newer', uses: ['@vitest/coverage-v8'] });
    const coverage = [
      '--coverage',
      '--coverage.reportOnFailure',
      '--coverage.reporter=json-summary',
    ];
    const run = await app.run(['--maxWorkers=1', ...coverage], { node });
    expect(run.output).toMatch(/RUN +v5\./);
    expectBehaviour(app, run, 6);
    expectCoverage(app);
  });
});
