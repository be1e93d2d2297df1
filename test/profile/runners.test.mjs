import { project } from '../support/project.mjs';
import { forRunner } from '../support/sample-app.mjs';
import { packages, suite } from './suite.mjs';

describe.each([
  ['jest', 'jest', ['--maxWorkers=2']],
  ['vitest', 'vitest', ['--maxWorkers=2']],
  ['vitest with one realm for all files', 'vitest', ['--no-isolate', '--maxWorkers=1']],
])('a profile under %s', (_, runner, args) => {
  let app;
  let run;
  let profile;
  const named = (name) => profile.tests.find((test) => test.name === name);
  const factory = (name) => profile.factories.find((each) => each.name === name);

  beforeAll(async () => {
    app = project(runner, { ...forRunner(runner, suite), ...packages });
    run = await app.cli(['profile', ...args]);
    expect(app.exists('factory-jest-profile/profile.json'), run.output).toBe(true);
    profile = JSON.parse(app.read('factory-jest-profile/profile.json'));
  });

  test("is printed and written although a test fails, with the runner's exit code", () => {
    expect(run.output).toMatch(/Tests:? +1 failed\W+(1 skipped, )?29 passed/);
    expect(run.code).toBe(1);
    expect(run.stdout).toMatch(/profile: 30 tests in 4 files\n.*\nThe run failed/);
    expect(app.read('factory-jest-profile/profile.html')).toContain('30 tests in 4 files');
    expect(app.read('factory-jest-profile/.gitignore')).toBe('*\n');
  });

  test("merges every file, and has none of lint's records", () => {
    const counts = profile.factories.map(({ name, count, rows, asAssociation }) => [
      name,
      [count, rows, asAssociation],
    ]);
    expect(Object.fromEntries(counts)).toEqual({
      user: [42, 39, 23],
      post: [35, 34, 1],
      sleeper: [10, 10, 0],
      patient: [4, 4, 0],
      blogger: [1, 1, 0],
      stuck: [1, 0, 0],
      unsaved: [1, 0, 0],
    });
    expect(factory('user').strategies).toEqual({ create: 40, build: 1, buildStubbed: 1 });
  });

  test("counts a test's saved rows, and not a probe's or its block's", () => {
    expect(profile.tests[0]).toMatchObject({
      file: 'test/counts.test.js',
      name: 'creates a list',
      rows: 40,
      queries: 0,
    });
    for (const name of ['saves nothing', 'only probes', 'a block > shares its rows']) {
      expect(named(name).rows, name).toBe(0);
    }
    expect(profile.files.find(({ file }) => file === 'test/counts.test.js').rows).toBe(46);
  });

  test('follows a cascade through an await in a hook', () => {
    const cascade = profile.cascades.find((each) => each.factory === 'blogger');
    expect(cascade.children).toMatchObject([{ factory: 'post', count: 1, children: [] }]);
  });

  test('suggests build only where the database had no say after the first row', () => {
    expect(profile.couldBuild.map(({ name }) => name).sort()).toEqual([
      'creates 1',
      'creates 2',
      'creates a list',
      'creates a post',
      'has a hook that waits',
      'queries only before',
    ]);
  });

  test('lists what went real, with the reason and the cost', () => {
    expect(profile.wentReal).toMatchObject([
      { kind: 'test', name: 'queries afterwards', reason: 'a transaction' },
    ]);
    expect(profile.wentReal[0].cost).toBeGreaterThan(0);
    expect(run.stdout).toMatch(/Tests that went real[^]*queries afterwards.*\n +a transaction/);
  });

  test('gives the time spent undoing by cause, and the line of a reset that can go', () => {
    const causes = profile.undoing.map(({ cause }) => cause);
    expect(causes).toEqual(expect.arrayContaining(['rollback', 'commit', 'note', 'rows']));
    // The other DELETE is in the middle of its test.
    expect(profile.undoing.filter(({ cause }) => cause === 'reset')).toMatchObject([
      { where: 'test/queries.test.js:7', count: 1 },
    ]);
    expect(profile.totals.undoTime).toBeGreaterThan(0);
    expect(run.stdout).toContain('Undoing, by cause');
    expect(app.read('factory-jest-profile/profile.html')).toMatch(
      /Putting rows back.*?once for each file/,
    );
  });

  test('suggests givenOnce only where every test makes the same', () => {
    const byBlock = profile.repeatedSetup.toSorted((a, b) => a.tests - b.tests);
    expect(byBlock).toMatchObject([
      {
        block: 'by hand',
        rowsPerTest: 4,
        calls: [
          "create('user')",
          "createList('post', 2, { authorId })",
          "create('post', { author })",
        ],
      },
      {
        block: 'declared',
        rowsPerTest: 2,
        calls: ["create('user', 'admin')", "create('post', { author, title })"],
      },
      { block: 'with awkward values', calls: ["create('patient', { until })"] },
    ]);
    expect(JSON.stringify(profile)).not.toContain('a secret');
  });

  test('charges loading to the package that the project imports', () => {
    const byName = Object.fromEntries(profile.packages.map((each) => [each.name, each]));
    expect(byName.heavy.files).toBe(1);
    expect(byName.heavy.time).toBeGreaterThan(50);
    expect(byName).toHaveProperty('sequelize');
    expect(byName).not.toHaveProperty('heavy-inside');
    expect(run.stdout).toMatch(/Loading, by package[^]* {2}heavy\n/);
  });

  test('times each statement, without its values', () => {
    const counting = profile.statements.filter(({ sql }) => /^SELECT count.* AS `User`$/.test(sql));
    expect(counting).toMatchObject([{ count: 16 }]);
    const times = profile.statements.map(({ time }) => time);
    expect(times).toEqual(times.toSorted((a, b) => b - a));
    expect(profile.totals.sqlTime).toBeGreaterThan(0);
    expect(profile.totals.sqlTime).toBeLessThan(profile.totals.testTime);
    expect(JSON.stringify(profile.statements)).not.toContain('Ada');
  });

  test("times a model's hooks", () => {
    expect(profile.hooks).toMatchObject([{ model: 'User', hook: 'beforeCreate', count: 2 }]);
    expect(profile.hooks[0].time).toBeGreaterThan(90);
  });

  test('measures real time, and none of it twice', () => {
    expect(factory('sleeper').time).toBeGreaterThan(45);
    expect(named('moves a fake clock').time).toBeLessThan(86_400_000);
    expect(profile.tests.filter(({ factoryTime, time }) => factoryTime > time)).toEqual([]);
  });
});
