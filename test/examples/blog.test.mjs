import fs from 'node:fs';
import path from 'node:path';
import { project, repository } from '../support/project.mjs';

test('the blog compiles and passes on its very first run, and type-checks after it', async () => {
  const app = project('jest', {});
  const generated = /node_modules$|factory-jest\.d\.ts$/;
  fs.cpSync(path.join(repository, 'examples/blog'), app.root, {
    recursive: true,
    filter: (file) => !generated.test(file),
  });

  const run = await app.run(['--runInBand']);
  expect(run, run.output).toMatchObject({ code: 0, passed: 20, failed: 0 });
  expect(app.exists('blog.sqlite')).toBe(false);
  const types = await app.node([app.at('node_modules/typescript-7/bin/tsc')]);
  expect(types.code, types.output).toBe(0);
});
