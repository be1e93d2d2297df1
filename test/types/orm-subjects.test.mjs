import { project } from '../support/project.mjs';
import { compile, expectAnnounced, sample } from './compile.mjs';

test.each(['5', '7'])("an ORM's own subjects lead to their models (%s)", async (version) => {
  const { 'declarations.txt': declarations, ...files } = sample('orms');
  const app = project('vitest', {
    ...files,
    'factory-jest.d.ts': declarations,
    'expect-type.ts': sample('shop')['test/expect-type.ts'],
  });
  const errors = await compile(app, version, ['*.ts'], { module: 'preserve' });
  expectAnnounced(errors, app, ['cases.ts']);
});
