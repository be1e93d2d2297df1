import fs from 'node:fs';
import { docExamples } from '../support/doc-examples.mjs';
import { project } from '../support/project.mjs';

const readme = Object.fromEntries(docExamples('README.md').map(({ file, code }) => [file, code]));
const compilerOptions = { strict: true, types: ['jest'], module: 'commonjs', skipLibCheck: true };

test('under ts-jest the declarations change only with the factories, and in time for that run', async () => {
  const app = project('jest', { ...readme, 'tsconfig.json': JSON.stringify({ compilerOptions }) });
  const writtenAt = () => fs.statSync(app.at('test/factory-jest.d.ts')).mtimeMs;
  const run = async (files, expected) => {
    app.write(files);
    const result = await app.run(['--runInBand']);
    expect(result, result.output).toMatchObject(expected);
    return result.output;
  };

  await run({}, { code: 0, passed: 1 });
  const first = writtenAt();
  await run({ 'src/models.ts': `${readme['src/models.ts']}// edited` }, { code: 0, passed: 1 });
  expect(writtenAt()).toBe(first);

  const added = {
    'test/factories/new.ts': `import { association, defineFactory } from 'factory-jest';
      export const boss = defineFactory('boss', { parent: 'user', traits: { top: { role: 'admin' } } });
      export const memo = defineFactory('memo', { parent: 'post', attributes: { author: association('boss', 'top') } });`,
    'test/new.test.ts': `test('new', () => expect(build('memo').author?.role).toBe('admin'));`,
  };
  await run(added, { code: 0, passed: 2 });
  expect(writtenAt()).toBeGreaterThan(first);

  const wrong = { 'test/new.test.ts': `test('wrong', () => void build('memo', { titel: '' }));` };
  expect(await run(wrong, { code: 1, passed: 1, failed: 0 })).toMatch(/TS\d+: .*'titel'/);
});
