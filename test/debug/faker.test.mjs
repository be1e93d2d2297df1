import fs from 'node:fs';
import { locate } from '../layouts/toolchains.mjs';
import { blogFiles, filesIn } from '../setup/sample.mjs';
import { project } from '../support/project.mjs';
import { forRunner } from '../support/sample-app.mjs';

const sources = { ...blogFiles, ...filesIn(new URL('projects/faker/', import.meta.url), 'test/') };
const seedIn = (text) => /FACTORY_JEST_SEED=(\d+)/.exec(text)?.[1];

function appWith({ runner, faker, esm, more }) {
  const manifest = esm && { 'package.json': '{ "type": "module" }', 'jest.config.js': null };
  const config = esm && { 'jest.config.json': '{ "preset": "factory-jest", "transform": {} }' };
  const app = project(runner, {
    ...forRunner(esm ? 'vitest' : runner, sources),
    ...manifest,
    ...config,
    ...more,
  });
  fs.unlinkSync(app.at('node_modules/@faker-js'));
  fs.mkdirSync(app.at('node_modules/@faker-js'));
  fs.symlinkSync(locate(faker), app.at('node_modules/@faker-js/faker'), 'junction');
  const flag = esm && { NODE_OPTIONS: '--experimental-vm-modules' };
  const run = async (args, env) => {
    app.write({ values: '' });
    const result = await app.run(['--maxWorkers=1', ...args], { env: { ...flag, ...env } });
    const lines = app.read('values').split('\n').slice(0, -1);
    return { ...result, values: Object.fromEntries(lines.map((line) => line.split('='))) };
  };
  return { ...app, run };
}

const requiring = {
  'test/values.test.js':
    "import { createRequire } from 'node:module';\n" +
    sources['test/values.test.js'].replace(
      "import { faker as french } from '@faker-js/faker/locale/fr'",
      "const french = createRequire(import.meta.url)('@faker-js/faker/locale/fr').faker",
    ),
};

const inlining = {
  'vitest.config.mjs': `import { factoryJest } from 'factory-jest/vitest';
    const server = { deps: { inline: [/faker/] } };
    export default { plugins: [factoryJest()], test: { globals: true, server } };`,
};

const seeds = [];

test.each([
  ['9, required under Jest', { runner: 'jest', faker: 'faker-9' }],
  ['10, imported under Jest', { runner: 'jest', faker: '@faker-js/faker', esm: true }],
  [
    '9, imported and required under Vitest',
    { runner: 'vitest', faker: 'faker-9', more: requiring },
  ],
  ['10, inlined by Vitest', { runner: 'vitest', faker: '@faker-js/faker', more: inlining }],
])('a failure can be replayed alone with Faker %s', async (_, setting) => {
  const app = appWith(setting);
  const suite = await app.run([]);
  expect(suite, suite.output).toMatchObject({ passed: 4, failed: 2 });
  expect(new Set(Object.values(suite.values)).size).toBe(17);
  expect(seedIn(suite.failures['a seeded file fails'])).toBeUndefined();
  const seed = seedIn(suite.failures['the chosen one fails']);
  expect(seedIn(suite.output)).toBe(seed);
  expect([undefined, ...seeds]).not.toContain(seed);
  seeds.push(seed);

  // As on another machine: in another folder, and with no cache.
  const alone = await appWith(setting).run(['values', '-t', 'chosen'], { FACTORY_JEST_SEED: seed });
  expect(alone, alone.output).toMatchObject({ passed: 0, failed: 1 });
  const { first, before } = suite.values;
  expect({ ...alone.values, first, before }).toEqual(suite.values);
  expect(seedIn(alone.output)).toBe(seed);
});

test('a failure of lint can be replayed', async () => {
  const app = appWith({ runner: 'jest', faker: 'faker-9', more: { unlucky: '' } });
  const drawn = ({ output }) => /drew (\S+)/.exec(output)[1];
  const first = await app.run([]);
  const replay = await app.run([], { FACTORY_JEST_SEED: seedIn(first.output) });
  expect(drawn(replay)).toBe(drawn(first));

  const wrong = await app.run([], { FACTORY_JEST_SEED: 'abc' });
  expect(wrong.code).toBe(1);
  expect(wrong.output).toContain('FACTORY_JEST_SEED must be the whole number');
});

test('`faker: false` leaves it alone', async () => {
  const more = {
    'factory-jest.config.js': 'export default { faker: false };',
    'test/values.test.js': `import { faker } from '@faker-js/faker';
      const draws = [];
      test.for([1, 2])('namesakes', () => void draws.push(faker.string.uuid()));
      test('differ', () => expect(draws[0]).not.toBe(draws[1]));
      test('fails', () => expect(create('account')).toBe(0));`,
  };
  const app = appWith({ runner: 'vitest', faker: '@faker-js/faker', more });
  const run = await app.run(['values'], { FACTORY_JEST_SEED: '1' });
  expect(run, run.output).toMatchObject({ passed: 3, failed: 1 });
  expect(seedIn(run.output)).toBeUndefined();
});
