import fs from 'node:fs';
import path from 'node:path';
import { checkDocExamples } from '../support/doc-examples.mjs';
import { repository } from '../support/project.mjs';
import { sampleApp } from '../support/sample-app.mjs';
import { hostileProfile } from './recordings.mjs';

const PAGE = 'docs/profiler.md';

test("the page's example runs", async () => {
  const run = await checkDocExamples(PAGE, { files: { ...sampleApp, 'types.ts': '' } });
  expect(run.passed).toBe(2);
});

test('the page names every key of the JSON', () => {
  const lines = fs.readFileSync(path.join(repository, PAGE), 'utf8').split('\n');
  for (const [key, value] of Object.entries(hostileProfile(['a'], { whole: true }))) {
    const line = lines.find((each) => each.split('|')[1]?.includes(`\`${key}\``));
    expect(line, key).toBeDefined();
    for (const field of Object.keys([value].flat()[0])) expect(line).toContain(`\`${field}\``);
  }
});
