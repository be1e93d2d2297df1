import { createRequire } from 'node:module';
import { databaseModulesOf, isNestModule } from '../../src/project/nest-module';
import { layout } from '../layouts/layout.mjs';
import { locate } from '../layouts/toolchains.mjs';

describe('of a NestJS application', () => {
  const require = createRequire(`${locate('@nestjs/common', 'older')}/`);
  require('reflect-metadata');
  const { forwardRef, Global, Inject, Module } = require('@nestjs/common');
  const { SequelizeModule } = require('@nestjs/sequelize');

  function moduleOf(name, { global, ...metadata }) {
    const { [name]: module } = { [name]: class {} };
    Module(metadata)(module);
    if (global) Global()(module);
    return module;
  }
  const giving = (name, token, more) =>
    moduleOf(name, { providers: [{ provide: token, useValue: 1 }], exports: [token], ...more });
  const chosen = async (root) =>
    (await databaseModulesOf(root)).map((each) => (each.module ?? each).name);

  test('only Sequelize is started, with the global modules that its options need', async () => {
    class Options {}
    Inject('settings')(Options, undefined, 0);
    const Settings = moduleOf('Settings', {});
    const settings = {
      module: Settings,
      global: true,
      providers: [{ provide: 'settings', useFactory() {}, inject: [{ token: 'vault' }] }],
      exports: ['settings'],
    };
    const Database = moduleOf('Database', {
      imports: [SequelizeModule.forRootAsync({ useClass: Options })],
    });
    const App = moduleOf('App', {
      imports: [
        giving('Redis', 'redis', { global: true }),
        moduleOf('Core', { global: true, imports: [], exports: [giving('Vault', 'vault')] }),
        Promise.resolve(settings),
        forwardRef(() => Database),
      ],
    });
    expect([isNestModule(App), isNestModule(Options)]).toEqual([true, false]);
    expect(await chosen(App)).toEqual(['SequelizeCoreModule', 'Settings', 'Core']);
  });

  test("a provider of one's own is found, and taken out of the root module", async () => {
    const provider = { provide: 'SEQUELIZE', useFactory() {}, inject: ['url', 'name'] };
    const Database = moduleOf('Database', { providers: [provider] });
    expect(await chosen(moduleOf('App', { imports: [Database] }))).toEqual(['Database']);

    const [Urls, name] = [giving('Urls', 'url'), { provide: 'name', useValue: '' }];
    const imports = [Urls, giving('Redis', 'redis')];
    const App = moduleOf('App', { imports, providers: [class Mailer {}, provider, name] });
    expect(await databaseModulesOf(App)).toMatchObject([
      { imports: [Urls], providers: [provider, name] },
    ]);
  });

  test('with no Sequelize, the error says what to do', async () => {
    await expect(chosen(moduleOf('App', { imports: [] }))).rejects.toThrow(
      /returns App.*Make the instance/,
    );
  });
});

test('init sets a NestJS application up, and starts nothing of it but Sequelize', async () => {
  const app = layout('vitest', {
    from: 'examples/nest',
    files: {
      'factory-jest.config.ts': null,
      'test/factories.ts': null,
      'nest-cli.json': '{}',
      'src/main.ts': "throw new Error('main was run');\nNestFactory.create(AppModule);",
      'src/app.module.ts': `import { Module } from '@nestjs/common';
        import { SequelizeModule } from '@nestjs/sequelize';
        import { ProjectsModule } from './projects/projects.module.js';
        const redis = { provide: 'redis', useFactory() { throw new Error('Redis was started'); } };
        @Module({
          imports: [SequelizeModule.forRoot({ dialect: 'sqlite', storage: 'app.db', autoLoadModels: true }), ProjectsModule],
          providers: [redis],
        })
        export class AppModule {}`,
    },
  });
  const { code, output } = await app.cli(['init']);
  expect(code, output).toBe(0);
  expect(output).toContain('Found 2 models by way of AppModule of src/app.module.ts.');
  expect(app.read('factory-jest.config.mjs')).toContain(
    "models: async () => (await import('./src/app.module.ts')).AppModule,",
  );
  expect(app.exists('app.db')).toBe(false);
});
