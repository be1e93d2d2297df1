import fs from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';
import { expectPassed, layout, link } from '../layouts/layout.mjs';
import { locate } from '../layouts/toolchains.mjs';
import { dialects } from '../support/dialects.mjs';
import { docExamples } from '../support/doc-examples.mjs';
import { GENERATE, OFFLINE } from '../support/prisma.mjs';
import { project, repository } from '../support/project.mjs';
import { compile, expectAnnounced } from '../types/compile.mjs';
import { schemaPrisma } from './schema-prisma.mjs';
import { schemaSql } from './schema-sql.mjs';
import { filesOf, runSuite, unusedUrl } from './suite.mjs';

const older = (name) => [
  name,
  path.relative(path.join(repository, 'node_modules'), locate(name, 'older')),
];
const versions = { 6: { aliases: Object.fromEntries(['prisma', '@prisma'].map(older)) }, 7: {} };

/** Each case that this run has the database for. */
const on = (...cases) =>
  cases.flatMap(([name, more]) =>
    dialects.filter((server) => server.name === name).map((server) => ({ ...server, ...more })),
  );

function treeOf(name) {
  const cwd = path.join(import.meta.dirname, 'projects', name);
  const read = (file) => [file, fs.readFileSync(path.join(cwd, file), 'utf8')];
  return Object.fromEntries(globSync('**', { cwd }).map(read));
}

async function generate(app, env) {
  const { code, output } = await app.node(GENERATE, { env: { ...env, ...OFFLINE } });
  expect(code, output).toBe(0);
}

test.each(
  on(
    ['postgres', { version: 7, runner: 'jest' }],
    ['newest postgres', { version: 6, runner: 'vitest' }],
    ['sqlite', { version: 7, runner: 'jest' }],
    ['mysql', { version: 7, runner: 'jest' }],
    ['mariadb', { version: 7, runner: 'vitest' }],
  ),
)('Prisma $version passes the shared suite on $name', ({ version, runner, ...server }) =>
  runSuite(server, {
    ...versions[version],
    runner,
    files: {
      ...filesOf('prisma'),
      'prisma/schema.prisma': schemaPrisma(server.dialect, version),
      'prisma/migrations/1_init/migration.sql': schemaSql(server.dialect),
    },
    prepare: generate,
  }),
);

describe.each(on(['postgres']))('a project with extensions and several schemas', (server) => {
  const env = { DATABASE_URL: unusedUrl(server) };
  const {
    'own.test.ts': cases,
    'billed.ts': factories,
    'mistakes.ts': mistakes,
    ...files
  } = treeOf('prisma');
  let app;
  beforeAll(async () => {
    const manifest = {
      type: 'module',
      scripts: { test: 'vitest' },
      devDependencies: { vitest: '*' },
    };
    const compilerOptions = { module: 'preserve', strict: true, skipLibCheck: true };
    app = project('vitest', {
      ...files,
      'package.json': JSON.stringify(manifest),
      'tsconfig.json': JSON.stringify({ compilerOptions }),
    });
    await generate(app, { ONLY_FOR_THE_COMMAND: env.DATABASE_URL });
  });

  test('is set up by init', async () => {
    const { code, output } = await app.cli(['init'], { env });
    expect(code, output).toBe(0);
    expect(output).toMatch(/Found 5 models in src\/db.ts.*come from Prisma's migrations/s);
  });

  test('has all of its kinds of field and relation served and typed', async () => {
    app.write({
      'factory-jest.config.ts': "export default { models: 'src/db.ts' };",
      'own.test.ts': cases,
      'billed.factory.ts': factories,
      'mistakes.ts': mistakes,
    });
    const run = await app.run(['own.test'], { env });
    expect(run, run.output).toMatchObject({ code: 0, passed: 12 });
    expect(app.read('factory-jest.d.ts')).not.toContain('Fixtures');
    const checked = ['factory-jest.d.ts', 'billed.factory.ts', 'mistakes.ts'];
    const errors = await compile(app, '7', checked, {
      module: 'preserve',
      moduleResolution: 'bundler',
    });
    expectAnnounced(errors, app, ['mistakes.ts']);
  });

  test('gets factories that pass lint', async () => {
    const { code, output } = await app.cli(['generate'], { env });
    expect([code, output]).toEqual([0, expect.stringContaining('line')]);
    const lint = await app.cli(['lint'], { env });
    expect(lint.code, lint.output).toBe(0);
  });

  test('is served through the provider of a NestJS module', async () => {
    for (const name of ['@nestjs/common', '@nestjs/testing'])
      link(locate(name, 'older'), app.at(`nest/node_modules/${name}`));
    link(locate('@nestjs/testing', 'older'), app.at('node_modules/@nestjs/testing'));
    const config = app.read('factory-jest.config.ts');
    app.write({
      'nest/app.ts': `import { Module } from '@nestjs/common';
        import { PrismaPg } from '@prisma/adapter-pg';
        import { PrismaClient } from '../src/generated/client';
        class Database extends PrismaClient {
          constructor() { super({ adapter: new PrismaPg(process.env.DATABASE_URL) }); }
        }
        export class App {}
        Module({ providers: [Database] })(App);`,
      'factory-jest.config.ts': `export default { models: async () => (await import('./nest/app')).App, factories: [], types: 'nest.d.ts' };`,
    });
    const run = await app.run(['own.test', '-t', 'line is derived'], { env });
    app.write({ 'factory-jest.config.ts': config });
    expect(run, run.output).toMatchObject({ code: 0, passed: 1 });
    expect(app.read('nest.d.ts')).toContain('generated/client.js").PrismaClient');
  });

  test.each([
    [
      'is stale',
      'db/billing.prisma',
      ['  lines ', '  note String?\n  lines '],
      /stale.* Invoice\. Run `prisma generate`/,
    ],
    [
      'uses Accelerate',
      'src/db.ts',
      [/adapter: .*/, "accelerateUrl: 'prisma://127.0.0.1/?api_key=a',"],
      /uses Accelerate.*adapter-pg/,
    ],
    [
      'has no migrations',
      'prisma.config.ts',
      ['history', 'none'],
      'command: \'prisma db push\', watch: "db/**/*.prisma"',
    ],
  ])('stops the run when its client %s', async (_, file, change, message) => {
    const before = app.read(file);
    app.write({ [file]: before.replace(...change) });
    const { code, passed, output } = await app.run(['own.test'], { env });
    app.write({ [file]: before });
    expect(output).toMatch(message);
    expect([code, passed]).toEqual([1, 0]);
  });

  test('stops the run when its client is not generated', async () => {
    fs.rmSync(app.at('src/generated'), { recursive: true });
    const { code, output } = await app.run(['own.test'], { env });
    expect([code, output]).toEqual([1, expect.stringContaining('Run `prisma generate`')]);
  });
});

test('the example passes and compiles, and the manual quotes it', async () => {
  const app = layout('vitest', { from: 'examples/prisma' });
  for (const name of ['sequelize', 'sqlite3']) fs.unlinkSync(app.at(`node_modules/${name}`));
  await generate(app);
  expectPassed(await app.run(), 3);
  expect(app.exists('journal.sqlite')).toBe(false);
  const types = await app.node([`${locate('typescript-7')}/bin/tsc`]);
  expect(types.code, types.output).toBe(0);

  const quoted = docExamples('docs/other-orms.md').filter(({ section }) => section === 'Prisma');
  expect(quoted).toHaveLength(3);
  for (const { code, file } of quoted)
    expect(app.read(file ?? 'test/posts.test.ts')).toContain(code.replace(/^\/\/.*\n/, ''));
});
