import { blog, filesIn } from '../setup/sample.mjs';
import { dialects } from '../support/dialects.mjs';
import { runners } from '../support/project.mjs';
import { oneOfEachDialect } from './databases.mjs';

const shared = filesIn(new URL('../matchers/projects/cases/', import.meta.url), 'test/');
const files = {
  'test/failure.js': shared['test/failure.js'],
  ...filesIn(new URL('projects/matchers/', import.meta.url), 'test/'),
};

// The runner and the database do not bear on each other, so the servers take the runners in turn.
const launches = oneOfEachDialect(dialects).flatMap((database, index) =>
  (index === 0 ? runners : [runners[index % 2]]).map((runner) => ({ ...database, runner })),
);

test.each(launches)('the row and N+1 matchers work on $name under $runner', async (launch) => {
  const env = { DATABASE_URL: launch.url };
  const run = await blog(launch.runner, files).run(['--testTimeout=60000'], { env });
  expect(run, run.output).toMatchObject({ code: 0, passed: 20, failed: 0 });
});
