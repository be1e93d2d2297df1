import path from 'node:path';
import { expectPassed, expectRefused, layout } from '../layouts/layout.mjs';
import { locate } from '../layouts/toolchains.mjs';
import { dialects } from '../support/dialects.mjs';
import { project, repository } from '../support/project.mjs';
import { compile, expectAnnounced } from '../types/compile.mjs';
import { declaring } from './drivers.mjs';
import { filesOf, runSuite, unusedUrl } from './suite.mjs';

const older = path.relative(path.join(repository, 'node_modules'), locate('typeorm', 'older'));
const versions = { 0.3: { aliases: { typeorm: older } }, 1: {} };

/** Each case that this run has the database for. */
const on = (...cases) =>
  cases.flatMap(([name, more]) =>
    dialects.filter((server) => server.name === name).map((server) => ({ ...server, ...more })),
  );

test.each(
  on(
    ['postgres', { type: 'postgres', driver: 'pg', version: 1, runner: 'jest' }],
    ['mysql', { type: 'mysql', driver: 'mysql2', version: 1, runner: 'vitest' }],
    ['mariadb', { type: 'mariadb', driver: 'mysql2', version: 0.3, runner: 'jest' }],
    ['sqlite', { type: 'better-sqlite3', driver: 'better-sqlite3', version: 1, runner: 'vitest' }],
  ),
)('TypeORM $version passes the shared suite on $name', (place) =>
  runSuite(place, {
    ...versions[place.version],
    runner: place.runner,
    files: { ...filesOf('typeorm'), 'package.json': declaring(place.driver) },
    env: { DRIVER: place.type },
  }),
);

const entities = (version, files) =>
  project('vitest', { ...filesOf('projects/typeorm-entities'), ...files }, versions[version]);

test.each(
  on(
    ['postgres', { type: 'postgres', version: 1, isTyped: true }],
    ['mysql', { type: 'mysql', version: 1 }],
    ['sqlite', { type: 'sqlite', version: 0.3 }],
  ),
)('TypeORM $version has each kind of entity served on $name', async (place) => {
  const app = entities(place.version);
  const env = { DATABASE_URL: unusedUrl(place), DRIVER: place.type };
  expectPassed(await app.run(['--test-timeout=60000'], { env }), 15);
  expect(app.exists('app.sqlite')).toBe(false);
  if (!place.isTyped) return;
  const options = { module: 'preserve', moduleResolution: 'bundler', experimentalDecorators: true };
  const files = ['factory-jest.d.ts', 'factories.ts', 'mistakes.ts'];
  expectAnnounced(await compile(app, '7', files, options), app, ['mistakes.ts']);
});

test('generate and lint serve entities, in memory too', async () => {
  const app = entities(1, {
    'factories.ts': null,
    'factory-jest.config.ts': "export default { models: 'source.ts' };",
  });
  const env = { DATABASE_URL: ':memory:', DRIVER: 'better-sqlite3' };
  const generated = await app.cli(['generate', 'Customer', 'Card', 'LineEntity', 'Photo'], { env });
  expect(generated.code, generated.output).toBe(0);
  const linted = await app.cli(['lint'], { env });
  expect(linted.output).toContain('4 of 4 factories and traits are valid');
  expect(app.read('test/factories/card.ts')).toContain(
    "import { Card } from '../../shop.entity.js';",
  );
});

test('a driver that cannot be redirected stops the run', async () => {
  const app = entities(1, {
    'source.ts': `import { DataSource } from 'typeorm';
      class Pool { constructor() { throw new Error('It connected.'); } }
      export const source = new DataSource({ type: 'postgres', driver: { Pool }, entities: ['*.entity.ts'] });
      await source.initialize();`,
  });
  expectRefused(await app.run(), /`driver` that is not the package pg.*and no `driver`/s);
});

function nestApplication(driver) {
  const nest = ['common', 'core', 'platform-express', 'testing', 'typeorm'];
  const uses = [
    'typeorm',
    'ts-jest',
    'typescript',
    'supertest',
    'reflect-metadata',
    '@types/jest',
    driver,
  ];
  const all = [...nest.map((name) => `@nestjs/${name}`), ...uses, 'jest'];
  const dependencies = Object.fromEntries(all.map((name) => [name, '*']));
  return layout('jest', {
    from: 'test/orms/projects/typeorm-nest',
    toolchain: 'older',
    files: {
      'package.json': JSON.stringify({
        scripts: { test: 'jest --testTimeout=60000' },
        dependencies,
      }),
    },
  });
}

test('a NestJS application is served in memory', async () => {
  const app = nestApplication('better-sqlite3');
  app.write({
    'jest.config.js': `${app.read('jest.config.js')}module.exports.preset = 'factory-jest';`,
    'factory-jest.config.js': "exports.models = () => require('./src/app.module').AppModule;",
  });
  expectPassed(
    await app.run([], { env: { DRIVER: 'better-sqlite3', DATABASE_URL: ':memory:' } }),
    4,
  );
});

test.each(on(['postgres', { driver: 'pg' }]))(
  'init sets up a NestJS application on $name, whose tests pass and are profiled',
  async (place) => {
    const app = nestApplication(place.driver);
    const env = { DATABASE_URL: unusedUrl(place), DRIVER: place.dialect };
    const { code, output } = await app.cli(['init'], { env });
    expect(code, output).toBe(0);
    expect(output).toContain('Found 1 model by way of AppModule of src/app.module.ts.');
    expect(output).toContain('The tables will come from the migrations in src/migrations.');

    // The data source lists them too.
    const config = 'factory-jest.config.cjs';
    app.write({ [config]: app.read(config).replace(/^ *schema:.*\n/m, '') });
    const profiled = await app.cli(['profile'], { env });
    expect(profiled.code, profiled.output).toBe(0);
    for (const option of ['synchronize', 'migrationsRun', 'dropSchema'])
      expect(profiled.output).toContain(`DataSource ${option} option`);
    expect(profiled.output).not.toMatch(/did not exit|hashes a password/);
  },
);
