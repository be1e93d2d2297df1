import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { globSync } from 'tinyglobby';
import { launch, project, repository } from '../support/project.mjs';
import { forRunner, oneTest, sampleApp } from '../support/sample-app.mjs';
import { startRegistry } from './registry.mjs';

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'fj-package-')));
afterAll(() => fs.rmSync(scratch, { recursive: true, force: true }));

const lock = JSON.parse(fs.readFileSync(path.join(repository, 'package-lock.json')));
const registry = await startRegistry(lock);
afterAll(() => registry.close());

async function succeed(command, args, cwd) {
  const env = {
    npm_config_registry: registry.url,
    NPM_CONFIG_REGISTRY: registry.url,
    npm_config_audit: 'false',
    npm_config_update_notifier: 'false',
  };
  const result = await launch(command, args, { cwd, env, timeout: 400_000 });
  expect(result.code, result.output).toBe(0);
  return result.stdout;
}

/** A project that has only these dependencies installed, and then installs `source`. */
async function installed(runner, source) {
  const versions = JSON.parse(
    fs.readFileSync(path.join(repository, 'package.json')),
  ).devDependencies;
  const devDependencies = Object.fromEntries(
    [runner, 'sequelize', 'sqlite3'].map((name) => [name, versions[name]]),
  );
  const app = project(runner, {
    ...forRunner(runner, { ...sampleApp, 'test/a.test.js': oneTest }),
    'package.json': JSON.stringify({
      name: 'app',
      type: runner === 'vitest' ? 'module' : 'commonjs',
      devDependencies,
      allowScripts: { sqlite3: false },
    }),
  });
  app.write({
    'package-lock.json': JSON.stringify({
      ...lock,
      name: 'app',
      packages: { ...lock.packages, '': { devDependencies } },
    }),
  });
  fs.rmSync(app.at('node_modules'), { recursive: true });
  await succeed('npm', ['install', '--save-dev', source], app.root);
  const binary = 'node_modules/sqlite3/build/Release/node_sqlite3.node';
  fs.cpSync(path.join(repository, binary), app.at(binary));
  return app;
}

/** The files of the package in that project. The other tests use the repository's copy. */
const filesOf = (root) =>
  globSync('**', { cwd: path.join(root, 'node_modules/factory-jest'), dot: true }).sort();

test('the packed package runs under Jest, with no TypeScript and no Vitest', async () => {
  // The built copy, since packing the checkout would build it again under the other tests' feet.
  const built = path.join(scratch, 'built');
  fs.cpSync(path.join(repository, 'node_modules/factory-jest'), built, { recursive: true });
  const manifest = JSON.parse(fs.readFileSync(path.join(built, 'package.json')));
  fs.writeFileSync(path.join(built, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
  const tarball = (await succeed('npm', ['pack', '--silent'], built)).trim();

  const app = await installed('jest', path.join(built, tarball));
  expect(
    ['typescript', 'ts-jest', 'vitest'].filter((name) => app.exists(`node_modules/${name}`)),
  ).toEqual([]);
  expect(filesOf(app.root)).toEqual(filesOf(repository));
  const run = await app.run();
  expect(run, run.output).toMatchObject({ code: 0, passed: 1 });
  expect(await succeed('npx', ['factory-jest', '--version'], app.root)).toBe(
    `${manifest.version}\n`,
  );
}, 500_000);

test('a git URL builds itself and runs under Vitest, with no Jest', async () => {
  const clone = path.join(scratch, 'clone');
  const listed = await succeed(
    'git',
    ['ls-files', '-z', '--cached', '--others', '--exclude-standard'],
    repository,
  );
  for (const file of listed
    .split('\0')
    .filter((file) => file && fs.existsSync(path.join(repository, file)))) {
    fs.cpSync(path.join(repository, file), path.join(clone, file));
  }
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.com'];
  for (const args of [['init'], ['add', '.'], ['commit', '--no-gpg-sign', '-m', 'All']])
    await succeed('git', [...author, ...args], clone);

  const app = await installed('vitest', `git+${pathToFileURL(clone)}`);
  expect(
    ['jest', 'jest-environment-node'].filter((name) => app.exists(`node_modules/${name}`)),
  ).toEqual([]);
  const run = await app.run();
  expect(run, run.output).toMatchObject({ code: 0, passed: 1 });
}, 500_000);
