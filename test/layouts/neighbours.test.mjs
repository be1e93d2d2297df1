import { runners } from '../support/project.mjs';
import { factories, forRunner, models, sampleApp } from '../support/sample-app.mjs';
import { expectPassed, expectRefused, layout } from './layout.mjs';
import { nodeForVitest5 } from './toolchains.mjs';

const rollsBack = `import { User } from '../src/models.js';
test.each([1, 2])('rolls back, %i', async () => {
  await create('user');
  expect(await User.count()).toBe(1);
});`;
const brokenFactories = factories.replace("title: 'A title', ", '');
const LINT_REPORT = '1 of 3 factories and traits cannot be created';

const mocking = {
  ...sampleApp,
  'src/mailer.js': `export const send = () => 'sent';`,
  'src/models.js': `import { send } from './mailer.js';\n${models}User.afterCreate((user) => void (user.mail = send()));`,
  'test/unmocked.test.js': `test('is real elsewhere', async () => expect((await create('user')).mail).toBe('sent'));`,
  'test/mock.test.js': `import { send } from '../src/mailer.js';
runner.mock('../src/mailer.js', () => ({ send: runner.fn() }));
test("reaches a model's hook", async () => {
  await create('user');
  expect(send).toHaveBeenCalledTimes(1);
});`,
};

const resetting = (runner) => {
  const load = (file) => (runner === 'jest' ? `require('${file}')` : `await import('${file}')`);
  return `beforeAll(() => create('user'));
beforeEach(() => void runner.resetModules());
test('needs no new models', async () => expect((await create('user')).name).toBe('User 2'));
test.each([1, 2])('follows models that are loaded anew, %i', async () => {
  runner.doMock('../src/mailer.js', () => ({ send: () => 'mocked' }));
  const { Post, User } = ${load('../src/models.js')};
  const post = await create('post');
  expect(post).toBeInstanceOf(Post);
  expect(post.author).toBeInstanceOf(User);
  expect([post.author.mail, post.author.name, await User.count()]).toEqual(['mocked', 'User 2', 2]);
  await expect(post).toBePersisted();
});
test('takes a record from before', async () => {
  const author = await create('user');
  ${load('../src/models.js')};
  expect((await create('post', { author })).authorId).toBe(author.id);
});
test.each([1, 2])('lets a factory file be evaluated again, %i', async () => {
  const { user } = ${load('./factories.js')};
  const { User } = ${load('../src/models.js')};
  expect(await create(user)).toBeInstanceOf(User);
  expect((await create('post')).author.name).toBe('User 3');
});`;
};

const isolating = {
  'src/kite.js': `const { Sequelize } = require('sequelize');
exports.Kite = new Sequelize('sqlite::memory:').define('Kite', {});`,
  'test/isolated.test.js': `const { Kite } = require('../src/kite.js');
test('a model of isolated modules is found only while they last', async () => {
  await jest.isolateModulesAsync(async () => {
    const isolated = require('../src/kite.js');
    expect(build('kite')).toBeInstanceOf(isolated.Kite);
  });
  jest.isolateModules(() => require('../src/kite.js'));
  expect(build('kite')).toBeInstanceOf(Kite);
});`,
};

const inBrowser = (runner) => `/** @${runner}-environment jsdom */
import '@testing-library/jest-dom${runner === 'vitest' ? '/vitest' : ''}';
${rollsBack}
test('has both sets of matchers', async () => {
  const user = await create('user');
  document.body.innerHTML = '<form><input required></form>';
  document.querySelector('input').value = user.name;
  expect(document.querySelector('input')).toBeValid();
  expect(document.querySelector('input')).toBeRequired();
  await expect(user).toBeValidRecord();
  await expect('user').toRequire('email');
});`;

describe.each(runners)('under %s', (runner) => {
  test('mocks of what models import, and resetModules', async () => {
    const files = forRunner(runner, { ...mocking, 'test/reset.test.js': resetting(runner) });
    if (runner === 'jest') Object.assign(files, isolating);
    const run = await layout(runner, { files }).run(['--maxWorkers=1']);
    expectPassed(run, runner === 'jest' ? 9 : 8);
  });

  const node = runner === 'vitest' ? nodeForVitest5() : process.execPath;
  test.skipIf(!node)('a jsdom file with jest-dom', async () => {
    const files = forRunner(runner, { ...sampleApp, 'test/dom.test.js': inBrowser(runner) });
    const uses = [
      '@testing-library/jest-dom',
      runner === 'jest' ? 'jest-environment-jsdom' : 'jsdom',
    ];
    expectPassed(await layout(runner, { files, uses, toolchain: 'newer' }).run([], { node }), 3);
  });
});

describe("the user's own Jest settings", () => {
  const appWith = (config, files) =>
    layout('jest', {
      uses: ['jest-environment-node'],
      files: forRunner('jest', {
        ...sampleApp,
        'test/a.test.js': rollsBack,
        'jest.config.js': `export default ${JSON.stringify(config)};`,
        ...files,
      }),
    });
  const logging = (word, rest = '') => `module.exports = async (...configs) => {
    require('fs').appendFileSync('calls.log', '${word} ');
    ${rest}
  };`;
  const own = {
    globalSetup: './up.js',
    globalTeardown: './down.js',
    testEnvironment: './environment.js',
  };
  const ownFiles = {
    'up.js': logging('up'),
    'down.js': logging('down'),
    'environment.js': `module.exports = class extends require('jest-environment-node').TestEnvironment {
      handleTestEvent({ name }) {
        if (name === 'test_done') require('fs').appendFileSync('calls.log', 'test ');
      }
    };`,
  };

  test('globalSetup, globalTeardown and environment run, and rollback and lint stay', async () => {
    const app = appWith({ preset: 'factory-jest', ...own }, ownFiles);
    expectPassed(await app.run(), 2);
    expect(app.read('calls.log')).toBe('up test test down ');

    app.write(forRunner('jest', { 'test/factories.js': brokenFactories }));
    expectRefused(await app.run(), LINT_REPORT);
  });

  test('the parts work without the preset, called from or extended by their own', async () => {
    const app = appWith(
      { ...own, setupFilesAfterEnv: ['factory-jest/setup'] },
      {
        'up.js': logging('up', "await require('factory-jest/global-setup')(...configs);"),
        'down.js': logging('down', "await require('factory-jest/global-teardown')();"),
        'environment.js': ownFiles['environment.js'].replace(
          "require('jest-environment-node').TestEnvironment",
          "require('factory-jest/environment')",
        ),
      },
    );
    expectPassed(await app.run(), 2);
    expect(app.read('calls.log')).toBe('up test test down ');
  });

  test('the environment alone is enough', async () => {
    expectPassed(await appWith({ testEnvironment: 'factory-jest/environment' }).run(), 2);
  });

  test('a foreign environment without the preset is refused', async () => {
    const app = appWith({ setupFilesAfterEnv: ['factory-jest/setup'] });
    expectRefused(await app.run(), 'cannot roll this file back');
  });

  test('the resetModules option', async () => {
    const app = appWith(
      { preset: 'factory-jest', resetModules: true },
      {
        'test/lazy.test.js': `test.each([1, 2])('requires inside the test, %i', async () => {
        const { User } = require('../src/models.js');
        expect(await create('user')).toBeInstanceOf(User);
        expect(await User.count()).toBe(1);
      });`,
      },
    );
    expectPassed(await app.run(['--runInBand']), 4);
  });
});

test("the user's own Vitest globalSetup and environment run first, and rollback and lint stay", async () => {
  const app = layout('vitest', {
    files: {
      ...sampleApp,
      'vitest.config.mjs': `import { factoryJest } from 'factory-jest/vitest';
        export default { plugins: [factoryJest()], test: { globals: true, globalSetup: './up.js', environment: './environment.js' } };`,
      'up.js': `import fs from 'node:fs';
        export default () => {
          process.env.TITLE = 'from the global setup';
          fs.appendFileSync('calls.log', 'up ');
          return () => fs.appendFileSync('calls.log', 'down ');
        };`,
      'environment.js': `export default { name: 'own', viteEnvironment: 'ssr', setup: (global) => ((global.suffix = '!'), { teardown() {} }) };`,
      'test/factories.js': factories.replace("'A title'", 'process.env.TITLE.trim() + suffix'),
      'test/a.test.js': rollsBack,
    },
  });
  expectPassed(await app.run(), 2);
  expect(app.read('calls.log')).toBe('up down ');

  app.write({ 'test/factories.js': brokenFactories });
  expectRefused(await app.run(), LINT_REPORT);
});
