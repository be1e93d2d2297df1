import { asyncMatcherNames } from '../../matchers/names';
import { blog, filesIn, firstFrame, markedLine } from '../setup/sample.mjs';
import { runners } from '../support/project.mjs';

const files = filesIn(new URL('projects/mistakes/', import.meta.url), 'test/');

describe.each(runners)('failures under %s, in two workers', (runner) => {
  const app = blog(runner, files);
  const forgotten = runner === 'jest' ? 20 : 18;
  let run;
  const failuresOf = (pattern) =>
    Object.entries(run.failures).filter(([title]) => pattern.test(title));
  beforeAll(async () => void (run = await app.run(['--maxWorkers=2'])));

  test('reach the report, and the run ends', () => {
    expect(run, run.output).toMatchObject({ code: 1, passed: 4, failed: forgotten + 10 });
    expect(run.output).not.toMatch(
      /unhandled|failed to run|circular structure|serialize a BigInt/i,
    );
  });

  test('include every forgotten await, though the matcher would have passed', () => {
    for (const name of asyncMatcherNames) {
      expect(run.failures[`forgotten ${name}`]).toContain(`${name} was not awaited`);
    }
    expect(failuresOf(/^forgotten/)).toHaveLength(forgotten);
    for (const [, failure] of failuresOf(/^forgotten/)) {
      expect(failure).toContain('was not awaited');
      expect(failure).not.toContain('to be valid');
    }
    expect(run.failures['forgotten under not']).toContain('await expect(...).not.toBePersisted(');
  });

  test("point at the test's line", () => {
    expect(firstFrame(run.failures['forgotten under not'])).toContain(markedLine(files, 'not'));
    expect(firstFrame(run.failures['one valid'])).toContain(markedLine(files, 'async failure'));
  });

  test('are a few short lines for a record with a cycle, a BigInt and a blob', () => {
    expect(failuresOf(/^(one|two)/)).toHaveLength(10);
    for (const [, failure] of failuresOf(/^(one|two)/)) {
      const message = failure.split(/\n\s+at /)[0];
      expect(message).toMatch(/Expected|needs a record/);
      expect(message.length, message).toBeLessThan(300);
    }
    expect(run.failures['two blob']).toMatch(/to 1n\.\s+It changed from null to <100000 bytes>/);
  });
});
