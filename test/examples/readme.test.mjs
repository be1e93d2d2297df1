import fs from 'node:fs';
import path from 'node:path';
import { docExamples } from '../support/doc-examples.mjs';
import { project, repository, runners } from '../support/project.mjs';
import { forRunner, oneTest, sampleApp } from '../support/sample-app.mjs';

const filesOf = (page) =>
  Object.fromEntries(docExamples(page).map(({ file, code }) => [file, code]));

test.each(runners)(
  "the README's project passes under %s, then with its factories",
  async (runner) => {
    const readme = fs.readFileSync(path.join(repository, 'README.md'), 'utf8');
    const { 'test/factories/blog.ts': factories, ...files } = filesOf('README.md');
    const app = project(runner, {
      ...files,
      'vitest.config.mjs': null,
      'package.json': '{}',
      'tsconfig.json': /```json\r?\n([^`]*)/.exec(readme)[1],
    });
    for (const added of [{}, { 'test/factories/blog.ts': factories }]) {
      app.write(added);
      const run = await app.run();
      expect(run, run.output).toMatchObject({ code: 0, passed: 1 });
    }
    expect(app.exists('app.sqlite')).toBe(false);
  },
);

test('the examples of docs/configuration.md work together', async () => {
  const app = project('jest', {
    ...filesOf('docs/configuration.md'),
    ...forRunner('jest', {
      'src/models.js': sampleApp['src/models.js'],
      'test/support/factories/all.js': sampleApp['test/factories.js'].replace('../', '../../../'),
      'test/a.test.js': oneTest,
    }),
    'src/db/index.ts': "import '../models.js';",
    'tsconfig.json': '{ "compilerOptions": { "strict": true, "skipLibCheck": true } }',
  });
  const run = await app.run();
  expect(run, run.output).toMatchObject({ code: 0, passed: 1 });
});
