import fs from 'node:fs';
import { locate } from '../layouts/toolchains.mjs';
import { project } from '../support/project.mjs';

const usage = `
import 'factory-jest/matchers';
import { literal, Model, Op } from 'sequelize';

class Post extends Model<{ title: string; views: number }> {
  declare parent?: Post;
  declare replies?: Post[];
}
class Untyped extends Model {}
const post = Post.build();

export const pending: Promise<void>[] = [
  expect(post).toBeSoftDeleted(),
  expect(Post).toHaveRow({ title: { [Op.like]: 'A%' }, parent: post, createdAt: new Date() }),
  expect(Post).toHaveRow({ [Op.or]: [{ title: ['A', 'B'] }, { parent: null }, literal('1 = 1')] }),
  expect(Post).toHaveRow({ replies: post, views: { [Op.gt]: 1 }, '$parent.title$': 'A' }),
  expect(Post.scope('drafts')).not.toHaveRowCount(1, { title: 'A' }),
  expect(Untyped).toHaveRow({ anything: 1 }),
  expect(() => {}).toMakeConstantQueries((count) => count.toFixed()),
];

// @ts-expect-error no such column
expect(Post).toHaveRow({ titel: 'A' });
// @ts-expect-error no such column
expect(Post.scope('drafts')).not.toHaveRowCount(1, { [Op.or]: [{ titel: 'A' }] });
// @ts-expect-error not a number
expect(Post).toHaveRow({ views: 'many' });
// @ts-expect-error not a record
expect(Post).toHaveRow({ parent: 1 });
`;

const importing = (from) => `import { expect } from '${from}';${usage}`;

test.each([
  ['Jest', { 'global.cts': usage, 'imported.cts': importing('@jest/globals') }, ['jest']],
  ['Vitest 4', { 'usage.mts': importing('vitest') }, []],
  ['Vitest 5', { 'usage.mts': importing('vitest') }, [], 'newer'],
])("a where is typed by the subject's model under %s", async (_, files, types, toolchain) => {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: 'nodenext',
    types: ['node', ...types],
    // So that this package finds the project's Vitest, not the repository's.
    preserveSymlinks: true,
  };
  const app = project('jest', { 'tsconfig.json': JSON.stringify({ compilerOptions }), ...files });
  if (toolchain) {
    fs.unlinkSync(app.at('node_modules/vitest'));
    fs.symlinkSync(locate('vitest', toolchain), app.at('node_modules/vitest'), 'junction');
  }
  const { code, output } = await app.node([app.at('node_modules/typescript-7/bin/tsc')]);
  expect(code, output).toBe(0);
});
