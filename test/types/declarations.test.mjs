import fs from 'node:fs';
import { checkSyntax } from '../../environment/jest/typescript-syntax';
import { docExamples } from '../support/doc-examples.mjs';
import { project } from '../support/project.mjs';

const readme = Object.fromEntries(docExamples('README.md').map(({ file, code }) => [file, code]));
const compilerOptions = { strict: true, types: ['jest'], module: 'commonjs', skipLibCheck: true };

// Permissions do not bind root, so the disk's answer is given in its place.
const readOnly = `const fs = require('node:fs');
const { writeFileSync } = fs;
fs.writeFileSync = (file, ...rest) => {
  const name = String(file);
  if (!name.startsWith(__dirname) || name.includes('node_modules')) return writeFileSync(file, ...rest);
  throw Object.assign(new Error('EROFS: read-only file system'), { code: 'EROFS' });
};`;

test('a read-only project with no factory file is typed, and a syntax error in one is named', async () => {
  const app = project('jest', {
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    'read-only.js': readOnly,
    'src/models.ts': readme['src/models.ts'],
    'test/a.test.ts': `test('is typed', async () => {
      const user = await create('user', 'admin');
      // @ts-expect-error an email is a string
      const email: number = user.email;
      // @ts-expect-error there is no such factory
      expect(() => build('usr')).toThrow();
      // @ts-expect-error there is no such trait
      expect(() => build('user', 'admn')).toThrow();
    });`,
  });
  const env = { NODE_OPTIONS: '--require ./read-only.js' };
  const run = await app.run(['-i'], { env });
  expect(run, run.output).toMatchObject({ code: 0, passed: 1 });
  expect(fs.readdirSync(app.at('test'))).toEqual(['a.test.ts']);

  const broken = readme['test/factories/blog.ts'].replace('association() }', 'association()');
  app.write({ 'test/factories/blog.ts': broken });
  const refused = await app.run(['-i']);
  expect(refused.output).toMatch(/blog\.ts:15:2 has a syntax error\. TS1005: ',' expected/);
  expect(refused).toMatchObject({ code: 1, passed: 0 });
});

test.each([
  [{}, true],
  [{ diagnostics: false }, false],
  [{ diagnostics: { warnOnly: true } }, false],
  [{ diagnostics: { ignoreCodes: ['TS1005'] } }, false],
])('under ts-jest with %j, a syntax error stops the run: %s', (options, stops) => {
  const app = project('jest', { 'a.ts': '\uFEFFconst typeError: number = "";\r\nf({ a: 1 );' });
  const transform = [['\\.ts$', app.at('node_modules/ts-jest/dist/index.js'), options]];
  const check = () => checkSyntax({ transform, rootDir: app.root, cwd: app.root }, app.at('a.ts'));
  if (stops) expect(check).toThrow(/^a\.ts:2:10 has a syntax error/);
  else expect(check).not.toThrow();
});
