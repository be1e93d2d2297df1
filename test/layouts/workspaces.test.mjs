import fs from 'node:fs';
import { runners } from '../support/project.mjs';
import { factories, forRunner, models, oneTest, sampleApp } from '../support/sample-app.mjs';
import { expectPassed, expectRefused, layout, link, unpack } from './layout.mjs';

const under = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([file, text]) => [`${folder}/${file}`, text]));
const hasTitle = (title) => `test.each([1, 2])('has its own factories, %i', async () => {
  expect(await create('post')).toMatchObject({ id: 1, title: '${title}' });
});`;

describe.each(runners)('under %s', (runner) => {
  const type = runner === 'jest' ? 'commonjs' : 'module';

  test('a monorepo, run from its root and from a package, installed as pnpm does', async () => {
    const config =
      runner === 'jest'
        ? { 'jest.config.js': "module.exports = { preset: 'factory-jest' };" }
        : {
            'vitest.config.mjs': `import { factoryJest } from 'factory-jest/vitest';
          export default { plugins: [factoryJest()], test: { globals: true } };`,
          };
    const service = (name) =>
      under(`packages/${name}`, {
        ...config,
        'package.json': JSON.stringify({ name, type }),
        ...forRunner(runner, {
          'test/factories.js': factories
            .replace('../src/models.js', 'shared-models')
            .replace('A title', name),
          'test/a.test.js': hasTitle(name),
        }),
      });
    const app = layout(runner, {
      files: {
        ...service('api'),
        ...service('worker'),
        ...forRunner(runner, { 'libraries/models/index.js': models }),
        'libraries/models/package.json': JSON.stringify({
          name: 'shared-models',
          type,
          main: 'index.js',
        }),
        ...(runner === 'jest'
          ? { 'jest.config.js': "module.exports = { projects: ['<rootDir>/packages/*'] };" }
          : { 'vitest.config.mjs': "export default { test: { projects: ['packages/*'] } };" }),
      },
      install({ at }) {
        const store = at('node_modules/.pnpm/factory-jest@0/node_modules');
        unpack(`${store}/factory-jest`, store);
        for (const name of ['api', 'worker']) {
          link(`${store}/factory-jest`, at(`packages/${name}/node_modules/factory-jest`));
          link(at('libraries/models'), at(`packages/${name}/node_modules/shared-models`));
        }
      },
    });
    expectPassed(await app.run(['--maxWorkers=1']), 4);
    const inside = await app.run([], { cwd: app.at('packages/worker') });
    const moved = 'factory-jest: preparing again, because the working directory changed.';
    expectPassed({ ...inside, output: inside.output.replace(moved, '') }, 2);

    const stricter = models.replace(
      'admin: DataTypes.BOOLEAN',
      'admin: { type: DataTypes.BOOLEAN, allowNull: false }',
    );
    app.write(forRunner(runner, { 'libraries/models/index.js': stricter }));
    expectRefused(
      await app.run([], { cwd: app.at('packages/worker') }),
      'User.admin cannot be null',
    );
  });

  test('a linked copy of the package', async () => {
    const app = layout(runner, {
      files: under('app', {
        ...forRunner(runner, { ...sampleApp, 'test/a.test.js': oneTest }),
        'package.json': JSON.stringify({ name: 'inner', type }),
      }),
      install({ at }) {
        unpack(at('checkout'));
        link(at('checkout'), at('app/node_modules/factory-jest'));
      },
    });
    const config = runner === 'jest' ? 'jest.config.js' : 'vitest.config.mjs';
    fs.renameSync(app.at(config), app.at(`app/${config}`));
    expectPassed(await app.run([], { cwd: app.at('app') }), 1);
  });
});

test('Jest projects in one folder, which differ only in testMatch or in moduleNameMapper', async () => {
  const entry = (folder, flavour) => ({
    preset: 'factory-jest',
    testMatch: [`<rootDir>/${folder}/*.test.js`],
    moduleNameMapper: { '^flavour$': `<rootDir>/src/${flavour}.js` },
  });
  const column = (name) => `import { sequelize } from '../src/models.js';
    test('has the schema of its own models', async () => {
      await create('post');
      expect(await sequelize.getQueryInterface().describeTable('Users')).toHaveProperty('${name}');
    });`;
  const files = forRunner('jest', {
    ...sampleApp,
    'jest.config.js': `export default ${JSON.stringify({ projects: [entry('unit', 'plain'), entry('api', 'plain'), entry('other', 'fancy')] })};`,
    'src/plain.js': "export const column = 'plain';",
    'src/fancy.js': "export const column = 'fancy';",
    'src/models.js': `import { column } from 'flavour';\n${models.replace('admin:', '[column]: DataTypes.TEXT, admin:')}`,
    'unit/a.test.js': column('plain'),
    'api/a.test.js': column('plain'),
    'other/a.test.js': column('fancy'),
  });
  expectPassed(await layout('jest', { files }).run(['--runInBand']), 3);
});
