import { dialects } from '../support/dialects.mjs';
import { runners } from '../support/project.mjs';
import { blog, filesIn } from './sample.mjs';

const files = filesIn(new URL('projects/behaviour/', import.meta.url), 'test/');
const TESTS = 48;
const shuffled = {
  jest: (seed) => ['--randomize', `--seed=${seed}`],
  vitest: (seed) => ['--sequence.shuffle', `--sequence.seed=${seed}`],
};

describe.each(runners)('declarative setup under %s', (runner) => {
  const app = blog(runner, files);
  const passes = async (args, url) => {
    const run = await app.run([...args, '--testTimeout=60000'], { env: { DATABASE_URL: url } });
    expect(run, run.output).toMatchObject({ code: 0, passed: TESTS, failed: 0 });
  };

  test.each(dialects)('works on $name', ({ url }) => passes([], url));
  test('works in any order', () => passes(shuffled[runner](7), 'sqlite:///:memory:'));
});
