import { stripVTControlCharacters } from 'node:util';
import { launch, runners } from '../support/project.mjs';
import { factories, forRunner, models, sampleApp } from '../support/sample-app.mjs';
import { layout } from './layout.mjs';

// No test imports a factory or a model, so no runner can tell by itself which tests an edit concerns.
const files = {
  ...sampleApp,
  '.gitignore': 'node_modules\n',
  'test/post.test.js': `test('shows', async () => console.log('made: ' + JSON.stringify(await create('post'))));`,
  'test/plain.test.js': `test('adds', () => expect(1 + 1).toBe(2));`,
};
const commands = {
  jest: ['node_modules/jest/bin/jest.js', '--watch', '--no-watchman'],
  vitest: ['node_modules/vitest/vitest.mjs', '--watch'],
};

async function committedApp(runner, toolchain) {
  const app = layout(runner, { toolchain, files: forRunner(runner, files) });
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.com'];
  for (const args of [['init'], ['add', '.'], ['commit', '--no-gpg-sign', '-m', 'All']]) {
    expect((await launch('git', [...author, ...args], { cwd: app.root })).code).toBe(0);
  }
  return app;
}

/** Starts watch mode. The function that it returns waits for new output that matches. */
function watch(app, runner) {
  const running = app.node(commands[runner], { env: { CI: undefined } });
  onTestFinished(() => (running.child.kill(), running));
  let output = '';
  for (const stream of [running.child.stdout, running.child.stderr]) {
    stream.on('data', (chunk) => (output += stripVTControlCharacters(String(chunk))));
  }
  return async (...patterns) => {
    await vi.waitFor(() => patterns.forEach((pattern) => expect(output).toMatch(pattern)), {
      timeout: 60_000,
    });
    output = '';
  };
}

test.each(runners)('in watch mode under %s, an edit takes effect and is linted', async (runner) => {
  const app = await committedApp(runner);
  const edit = (file, text) => app.write(forRunner(runner, { [file]: text }));
  const shows = watch(app, runner);
  const idle =
    runner === 'jest'
      ? /Ran all test suites|No tests found/
      : /Waiting for file changes|Watching for file changes/;
  await shows(idle);

  edit('test/factories.js', factories.replace('A title', 'Edited'));
  await shows('"title":"Edited"', idle);

  const withSlug = models.replace(
    '{ title: {',
    '{ slug: { type: DataTypes.STRING, allowNull: false }, title: {',
  );
  edit('src/models.js', withSlug);
  await shows('Post.slug cannot be null', idle);

  edit(
    'test/factories.js',
    factories.replace("title: 'A title'", "title: 'Mended', slug: 'a-slug'"),
  );
  await shows('"slug":"a-slug"', idle);
});

test.each([
  [29, 'older'],
  [30, undefined],
])('Jest %i relates the tests that use factories to what they load', async (_, toolchain) => {
  const app = layout('jest', {
    toolchain,
    files: forRunner('jest', {
      ...files,
      'src/unrelated.js': '',
      'test/support.js': `export const signUp = () => create('user');`,
      'test/indirect.test.js': `import { signUp } from './support.js';\ntest('signs up', signUp);`,
    }),
  });
  const related = async (file) => {
    const { stdout } = await app.node([
      commands.jest[0],
      '--listTests',
      '--findRelatedTests',
      file,
    ]);
    return (stdout.match(/\w+(?=\.test\.js)/g) ?? []).sort();
  };
  expect(await related('test/factories.js')).toEqual(['indirect', 'post']);
  expect(await related('src/models.js')).toEqual(['indirect', 'post']);
  expect(await related('src/unrelated.js')).toEqual([]);
});
