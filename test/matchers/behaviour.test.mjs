import { blog, filesIn } from '../setup/sample.mjs';
import { dialects } from '../support/dialects.mjs';
import { runners } from '../support/project.mjs';

const files = filesIn(new URL('projects/cases/', import.meta.url), 'test/');

describe.each(runners)('the matchers under %s', (runner) => {
  const app = blog(runner, files);

  test.each(dialects)('work on $name', async ({ url }) => {
    const run = await app.run(['--testTimeout=60000'], { env: { DATABASE_URL: url } });
    expect(run, run.output).toMatchObject({ code: 0, passed: 65, failed: 0 });
  });
});
