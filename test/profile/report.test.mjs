import fc from 'fast-check';
import { sum } from '../../src/profile/aggregate.ts';
import { totalOf } from '../../src/profile/cascade.ts';
import { formatTime } from '../../src/profile/report/format.ts';
import { renderJson } from '../../src/profile/report/profile.ts';
import { renderText } from '../../src/profile/report/text.ts';
import {
  aTest,
  block,
  call,
  cascade,
  hostileNames,
  hostileProfile,
  profileOf,
  recording,
} from './recordings.mjs';

describe('merging', () => {
  test('adds up a factory over files, paths and strategies', () => {
    const built = cascade('user', 4, 1, [], { strategy: 'build', rows: 0 });
    const { factories, cascades, totals } = profileOf([
      recording('a.js', [], [cascade('post', 2, 10, [cascade('user', 2, 6)]), built]),
      recording(
        'b.js',
        [],
        [cascade('post', 1, 5, [cascade('user', 1, 3)]), cascade('user', 1, 2)],
      ),
    ]);
    expect(factories).toMatchObject([
      { name: 'post', count: 3, asAssociation: 0, rows: 3, time: 24, ownTime: 15 },
      { name: 'user', count: 8, asAssociation: 3, rows: 4, time: 12, ownTime: 12 },
    ]);
    expect(factories[1].strategies).toEqual({ create: 4, build: 4 });
    expect(cascades).toEqual([
      cascade('post', 3, 15, [cascade('user', 3, 9)]),
      cascade('user', 1, 2),
      built,
    ]);
    expect(totals).toMatchObject({ files: 2, records: 11, rows: 7, asAssociation: 3 });
  });

  test('counts the time of a factory that leads back to itself once', () => {
    const staff = cascade('employee', 1, 1, [cascade('team', 1, 2, [cascade('employee', 1, 4)])]);
    expect(profileOf([recording('a.js', [], [staff])]).factories).toMatchObject([
      { name: 'employee', time: 7, ownTime: 5 },
      { name: 'team', time: 6, ownTime: 2 },
    ]);
  });

  test('loses nothing, and is the same in whatever order workers finish', () => {
    const { tree } = fc.letrec((tie) => ({
      tree: fc
        .tuple(
          fc.constantFrom('a', 'b', '__proto__'),
          fc.integer({ min: 1, max: 9 }),
          fc.nat(50),
          fc.oneof({ maxDepth: 3 }, fc.constant([]), fc.array(tie('tree'), { maxLength: 3 })),
        )
        .map((args) => cascade(...args)),
    }));
    const property = fc.property(fc.array(fc.array(tree, { maxLength: 3 })), (files) => {
      const recordings = files.map((cascades, at) => recording(`${at}.js`, [], cascades));
      const profile = profileOf(recordings);
      const time = totalOf(files.flat(), 'ownTime');
      expect(profile.totals.records).toBe(totalOf(files.flat(), 'count'));
      expect(sum(profile.factories, ({ ownTime }) => ownTime)).toBe(time);
      expect(profile.factories.filter((factory) => factory.time > time)).toEqual([]);
      expect(profileOf(recordings.toReversed())).toEqual(profile);
    });
    fc.assert(property, { seed: 8 });
  });
});

describe('repeated setup', () => {
  const making = (...labels) => aTest('t', { calls: labels.map((label) => call(label, 2)) });
  const repeatsIn = (...children) =>
    profileOf([recording('a.js', children)]).repeatedSetup.map(({ block, calls }) => [
      block,
      calls,
    ]);

  test('is named once, at the outermost block whose every test has it', () => {
    const inner = block('inner', [making('a', 'b'), making('b', 'a', 'c')]);
    expect(repeatsIn(making('a'), inner)).toEqual([
      [null, ['a']],
      ['inner', ['b']],
    ]);
  });

  test('goes to the describe that holds all tests, not to the file around it', () => {
    const nested = block('outer', [block('outer > inner', [making('a'), making('a')])]);
    expect(repeatsIn(nested, block('skipped', []))).toEqual([['outer > inner', ['a']]]);
  });

  test('needs two tests, and every test', () => {
    expect(repeatsIn(block('one', [making('a')]))).toEqual([]);
    expect(repeatsIn(block('most', [making(), making('a'), making('a')]))).toEqual([]);
  });

  test('could save the time of all tests but the first', () => {
    const tests = [1, 2, 3].map(() => making('a', 'b'));
    expect(profileOf([recording('a.js', tests)]).repeatedSetup).toEqual([
      { file: 'a.js', block: null, tests: 3, calls: ['a', 'b'], rowsPerTest: 2, saving: 8 },
    ]);
  });
});

describe('the text', () => {
  test('is a summary and four tables', () => {
    const setup = { rows: 2, factoryTime: 600, calls: [call("create('post')", 600, 2)] };
    const tests = [
      aTest('feed > lists', { ...setup, usedRows: true }),
      aTest('feed > slug', setup),
    ];
    const cascades = [cascade('post', 2, 800, [cascade('user', 2, 400)])];
    const times = { time: 3000, testTime: 2400 };
    const file = recording('test/feed.js', [block('feed', tests)], cascades, times);
    expect(renderText(profileOf([file]))).toBe(`factory-jest profile: 2 tests in 1 file
Factories made 4 records (4 rows) in 1.20 s: 50% of the 2.40 s in tests and hooks.

Factories
  Count  Rows  As association    Time  Own time  Factory
      2     2              0%  1.20 s    800 ms  post
      2     2            100%  400 ms    400 ms  user

Tests that make the most rows
  Rows  Factory time  Test
     2        600 ms  feed > lists  (test/feed.js)
     2        600 ms  feed > slug  (test/feed.js)

Tests that create rows and send no query: try build
  Rows  Factory time  Test
     2        600 ms  feed > slug  (test/feed.js)

Setup repeated in every test of a block: try givenOnce
  Tests  Rows each  Could save  Block
      2          2      600 ms  feed  (test/feed.js)
                                  create('post')`);
  });

  test('stays short for a large suite, and says what it left out', () => {
    const text = renderText(hostileProfile(Array.from({ length: 500 }, (_, at) => `name ${at}`)));
    expect(text.split('\n').length).toBeLessThan(50);
    expect(text).toContain('and 490 more');
  });

  test('shows only the head of the other lists too', () => {
    const names = Array.from({ length: 500 }, (_, at) => `name ${at}`);
    expect(renderText(hostileProfile(names, { whole: true })).split('\n').length).toBeLessThan(100);
  });

  test('says when no factory ran, and when the run failed', () => {
    const text = renderText(profileOf([recording('a.js', [aTest('t')])], false));
    expect(text).toMatch(/1 test in 1 file\nNo factory was used\.\nThe run failed\.[^\n]+$/);
  });

  test('lets no name drive the terminal or flood it', () => {
    const names = ['\u001b[2J\r\n\u202e\ud800', 'W'.repeat(5000)];
    const text = renderText(hostileProfile(names, { whole: true }));
    expect(text).toContain('\\u001b[2J\\u000d\\n\\u202e\\ud800');
    expect(text.replaceAll('\n', '')).not.toMatch(/\p{Control}/u);
    expect(Math.max(...text.split('\n').map((line) => line.length))).toBeLessThan(170);
  });

  test.each([
    [0, '0.0 ms'],
    [9.96, '10 ms'],
    [999.6, '1.00 s'],
  ])('shows %d ms as %s', (time, text) => expect(formatTime(time)).toBe(text));
});

test('the JSON keeps every name as it is', () => {
  const names = [...hostileNames, '\u001b\n\ud800'];
  const { factories } = JSON.parse(renderJson(hostileProfile(names)));
  expect(factories.map(({ name }) => name).sort()).toEqual(names.toSorted());
  for (const { name, strategies } of factories) {
    expect(Object.entries(strategies)).toEqual([[name, 2]]);
  }
});
