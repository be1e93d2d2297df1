import { behaviour, sampleApp } from '../support/sample-app.mjs';
import { expectPassed, expectRefused, layout } from './layout.mjs';

const from = 'test/layouts/projects/typescript';
const tsJest = ['ts-jest', 'typescript', '@types/jest', '@types/node'];
const jestConfig = (config) => ({
  'jest.config.js': `module.exports = ${JSON.stringify({ preset: 'factory-jest', ...config })};`,
});
const esm = { env: { NODE_OPTIONS: '--experimental-vm-modules' } };

describe('TypeScript under Jest, with a tsconfig that leaves the tests out', () => {
  const babel = {
    presets: [
      ['@babel/preset-env', { targets: { node: 'current' } }],
      ['@babel/preset-typescript', { allowDeclareFields: true }],
    ],
  };
  const typeError = { 'src/unchecked.ts': 'export const wrong: number = "text";' };

  test.each([
    ['ts-jest 29.1 under Jest 29', { toolchain: 'older', uses: tsJest }],
    [
      "the user's own ts-jest entry",
      { uses: tsJest, files: jestConfig({ transform: { '^.+\\.ts$': ['ts-jest', {}] } }) },
    ],
    ['@swc/jest', { uses: ['@swc/jest'] }],
    [
      'babel-jest',
      {
        uses: ['@babel/preset-env', '@babel/preset-typescript'],
        files: { 'babel.config.json': JSON.stringify(babel) },
      },
    ],
  ])('compiles with %s', async (_, options) => {
    expectPassed(await layout('jest', { from, ...options }).run(), 3);
  });

  test("uses the user's own transform, although ts-jest is installed", async () => {
    const files = {
      ...typeError,
      ...jestConfig({ transform: { '^.+\\.(t|j)sx?$': '@swc/jest' } }),
      'test/unchecked.test.ts': `import { wrong } from '../src/unchecked';
        test('ts-jest would refuse this', () => expect(wrong).toBe('text'));`,
    };
    expectPassed(
      await layout('jest', { from, files, uses: [...tsJest, '@swc/jest'] }).run(['--runInBand']),
      4,
    );
  });

  test('says what to install when nothing compiles it', async () => {
    expectRefused(await layout('jest', { from }).run(), /npm install --save-dev ts-jest/);
  });
});

describe('native ES modules under Jest', () => {
  const files = {
    ...sampleApp,
    'package.json': '{ "type": "module" }',
    'jest.config.js': "export default { preset: 'factory-jest' };",
    'src/models.js': `${sampleApp['src/models.js']}await sequelize.authenticate();`,
    'test/a.test.js': behaviour.source,
  };

  test.each([
    [29, 'older'],
    [30, undefined],
  ])('Jest %i runs them, with top-level await and mocks', async (_, toolchain) => {
    const mocked = {
      'src/naming.js': "export const title = 'real';",
      'test/factories.js': `import { title } from '../src/naming.js';\n${files['test/factories.js'].replace("title: 'A title'", 'title')}`,
      'test/mocked.test.js': `import { jest } from '@jest/globals';
        jest.unstable_mockModule('../src/naming.js', () => ({ title: 'mocked' }));
        test('sees the mock', async () => expect((await create('post')).title).toBe('mocked'));`,
    };
    const run = await layout('jest', { toolchain, files: { ...files, ...mocked } }).run(
      ['--runInBand'],
      esm,
    );
    expect(Object.keys(run.failures), run.output).toEqual(behaviour.failed);
    expect(run.passed).toBe(behaviour.passed + 1);
  });

  test('ts-jest runs them too', async () => {
    const compilerOptions = {
      strict: true,
      target: 'es2022',
      module: 'esnext',
      moduleResolution: 'bundler',
      types: ['jest'],
      skipLibCheck: true,
    };
    const app = layout('jest', {
      from,
      uses: tsJest,
      files: {
        'package.json': files['package.json'],
        'tsconfig.json': JSON.stringify({ compilerOptions }),
        'jest.config.js':
          "export default { preset: 'factory-jest', extensionsToTreatAsEsm: ['.ts'] };",
      },
    });
    app.write({ 'src/models.ts': `${app.read('src/models.ts')}await sequelize.authenticate();` });
    expectPassed(await app.run([], esm), 3);
  });

  test('names the flag when it is missing', async () => {
    expectRefused(await layout('jest', { files }).run(), 'NODE_OPTIONS=--experimental-vm-modules');
  });
});
