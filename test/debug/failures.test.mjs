import { blog, filesIn, firstFrame, markedLine } from '../setup/sample.mjs';
import { runners } from '../support/project.mjs';

const files = filesIn(new URL('projects/failures/', import.meta.url), 'test/');
const linesOf = (failure) => /\n\n(Records made[^]*|Statements[^]*)/.exec(failure)?.[1].split('\n');

describe.each(runners)('under %s, in two workers', (runner) => {
  const app = blog(runner, files);
  let run;
  beforeAll(async () => {
    run = await app.run(['--maxWorkers=2'], { env: { FACTORY_JEST_LOG: '1' } });
    expect(run, run.output).toMatchObject({ passed: 2, failed: runner === 'jest' ? 11 : 10 });
  });

  test('a failure ends with the records and the last statements, without their values', () => {
    const failure = run.failures['an assertion'];
    const lines = linesOf(failure);
    expect(lines).toEqual([
      'Records made beforehand: account #1',
      expect.stringMatching(
        /^Records made: 21 × account #2 #3 #4 …, 21 × user #1 #2 #3 …, 20 × post #1 #2 #3 …$/,
      ),
      expect.stringMatching(/^Last 5 of \d+ statements:$/),
      ...Array(3).fill(expect.stringMatching(/^ {2}INSERT INTO /)),
      '  SELECT … FROM `Users` AS `User` WHERE `User`.`nickname` = ? LIMIT 1;',
      '  SELECT count(*) AS `count` FROM `Accounts` AS `Account`;',
    ]);
    expect(Math.max(...lines.map((line) => line.length))).toBeLessThanOrEqual(100);
    expect(lines.join()).not.toContain('-value');
    expect(firstFrame(failure)).toContain(markedLine(files, 'assertion'));
    for (const line of lines) expect(run.output).toContain(line.trim());
  });

  test('every kind of failure has them, and its own message', () => {
    const messages = {
      'a thrown text': 'text',
      "node's assert": /1 == 0|Expected value to be equal/,
      'a forgotten await': 'was not awaited',
      'shared, first': 'one error for two tests',
    };
    for (const [title, message] of Object.entries(messages)) {
      expect(run.failures[title]).toMatch(message);
      expect(linesOf(run.failures[title])?.slice(0, 2), title).toEqual([
        'Records made: account #1',
        'Statements:',
      ]);
    }
    expect(run.failures['a timeout']).toMatch(/(Exceeded timeout|timed out)[^]*at .*one.test.js/);
    expect(run.failures['shared, second'].match(/Records made.*/g)).toEqual([
      'Records made: note #1',
    ]);
    expect(linesOf(run.failures['no database'])).toBeUndefined();
    expect(run.output).toMatch(/Records made( beforehand)?: note #1\s+Statements( beforehand)?:/);
  });

  test("the database's own message reaches the JSON report", () => {
    expect(run.failures['a database error']).toMatch(
      /^SequelizeDatabaseError: SQLITE_ERROR: no such table: nowhere/,
    );
    expect(run.failures['a wrapped database error']).toContain('syntax error');
  });

  test('the log has each call and statement, with its test and without passwords', () => {
    const logOf = (place) =>
      run.output
        .split('\n')
        .filter((line) => line.startsWith(`[test/${place}] `))
        .map((line) => line.slice(place.length + 8));
    expect(logOf('one.test.js > passes')).toEqual([
      "create('user', 'admin', { name: 'Ada', settings: ? })",
      "  create('account')",
      expect.stringMatching(/^INSERT INTO `Accounts`/),
      expect.stringMatching(/^INSERT INTO `Users`/),
    ]);
    expect(logOf('one.test.js > a block')[0]).toBe("create('account')");
    expect(logOf('two.test.js > in another worker')).toEqual([
      "build('money', { password: ? })",
      'SELECT ? AS password',
      "SELECT 'plain' AS word",
    ]);
  });
});

test('`explainFailures: false` turns the lines off, and the log is off unless asked for', async () => {
  const config = { 'factory-jest.config.js': 'export default { explainFailures: false };' };
  const run = await blog('jest', { ...files, ...config }).run(['test/one', '-t', 'an assertion'], {
    env: { FACTORY_JEST_LOG: '0' },
  });
  expect(run, run.output).toMatchObject({ passed: 0, failed: 1 });
  expect(run.output).not.toMatch(/Records made|statements:|\[test\//);
});
