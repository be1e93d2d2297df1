import fs from 'node:fs';
import { project } from '../support/project.mjs';

const usage = `
import 'factory-jest/matchers';
import { Model } from 'sequelize';

class Post extends Model<{ title: string }> {
  declare createdAt: Date;
}
const post = Post.build();

const pending: Promise<void>[] = [
  expect('post').toBeValidFactory({ traits: true }),
  expect('post').not.toRequire('title', 'slug'),
  expect('post').toRequireUnique('slug'),
  expect('post').toHaveDeleteRule('author', 'setNull'),
  expect(post).toBeValidRecord(),
  expect(post).toHaveValidationError('title', /blank/),
  expect(post).toBePersisted(),
  expect(() => {}).toChangeCount(Post, 1),
  expect(() => {}).toChangeAttribute(post, 'title', { to: 'New' }),
  expect(() => {}).toChangeAttribute(post, 'createdAt'),
  expect(() => {}).toMakeQueries({ atMost: 1 }),
];
expect(post).toBeSameRecord(post);
expect([post]).not.toContainRecord(post);
expect(Promise.resolve([post])).resolves.toMatchRecords([post]);

// @ts-expect-error no such rule
expect('post').toHaveDeleteRule('author', 'nullify');
// @ts-expect-error no attribute
expect('post').toRequire();
// @ts-expect-error no such attribute
expect(() => {}).toChangeAttribute(post, 'titel');
// @ts-expect-error not a record
expect(post).toBeSameRecord({ id: 1 });
`;

const jestOnly = ['vitest', '@vitest'];
const vitestOnly = ['jest', '@jest', 'expect'];

test.each([
  ['@types/jest', { types: ['jest'], head: '', absent: jestOnly }],
  ['@jest/globals', { head: "import { expect } from '@jest/globals';", absent: jestOnly }],
  ['vitest', { head: "import { expect } from 'vitest';", absent: vitestOnly, type: 'module' }],
])('the matchers are typed for %s, with no other runner installed', async (_, setting) => {
  const { types = [], head, absent, type = 'commonjs' } = setting;
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: 'nodenext',
    types: ['node', ...types],
    skipLibCheck: false,
    // Otherwise the packages that are removed below would be found beside the linked ones.
    preserveSymlinks: true,
  };
  const app = project('jest', {
    'package.json': JSON.stringify({ type }),
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    'usage.ts': head + usage,
  });
  for (const name of absent) fs.unlinkSync(app.at(`node_modules/${name}`));
  const { code, output } = await app.node([app.at('node_modules/typescript-7/bin/tsc')]);
  expect(code, output).toBe(0);
});
