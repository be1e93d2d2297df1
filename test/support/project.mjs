import { spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { stripVTControlCharacters } from 'node:util';
import { afterAll } from 'vitest';

export const repository = fileURLToPath(new URL('../..', import.meta.url));
export const runners = ['jest', 'vitest'];

const configs = {
  jest: { 'jest.config.js': "module.exports = { preset: 'factory-jest' };\n" },
  mocha: { '.mocharc.json': '{ "require": "factory-jest/mocha", "spec": "test/**/*.test.*" }' },
  vitest: {
    'vitest.config.mjs': `import { factoryJest } from 'factory-jest/vitest';
export default { plugins: [factoryJest()], test: { globals: true } };\n`,
  },
};
const binaries = {
  jest: ['jest/bin/jest.js'],
  vitest: ['vitest/vitest.mjs', 'run'],
  mocha: ['mocha/bin/mocha.js'],
};
const reporting = {
  jest: (file) => ['--json', `--outputFile=${file}`],
  vitest: (file) => ['--reporter=default', '--reporter=json', `--outputFile=${file}`],
  mocha: (file) => ['--reporter=json', `--reporter-option=output=${file}`],
};

const folders = [];
afterAll(() => folders.forEach((folder) => fs.rmSync(folder, { recursive: true, force: true })));

/** The environment of a user's shell: nothing of the runner that runs these tests. */
export function userEnvironment(extra) {
  const inherited = Object.entries(process.env).filter(
    ([name]) =>
      !/^(VITEST|NODE_ENV$|TEST$|MODE$|DEV$|PROD$|SSR$|BASE_URL$|npm_(?!config))/.test(name),
  );
  return { ...Object.fromEntries(inherited), NO_COLOR: '1', ...extra };
}

/** Starts a process. The promise of `{ code, signal, stdout, output }` has the process as `child`. */
export function launch(command, args, { env, ...options } = {}) {
  const child = spawn(command, args, { env: userEnvironment(env), timeout: 170_000, ...options });
  let stdout = '';
  let output = '';
  child.stdout.on('data', (chunk) => ((stdout += chunk), (output += chunk)));
  child.stderr.on('data', (chunk) => (output += chunk));
  const done = new Promise((resolve, reject) => {
    child.on('error', reject);
    child.on('close', (code, signal) =>
      resolve({ code, signal, stdout, output: stripVTControlCharacters(output) }),
    );
  });
  return Object.assign(done, { child });
}

function readReport(file) {
  const report = fs.existsSync(file) ? JSON.parse(fs.readFileSync(file, 'utf8')) : {};
  if (report.stats) {
    const failures = report.failures.map(({ title, err }) => [title, err.stack ?? err.message]);
    const { passes: passed, failures: failed } = report.stats;
    return { passed, failed, failures: Object.fromEntries(failures) };
  }
  const tests = (report.testResults ?? []).flatMap((result) => result.assertionResults);
  const having = (status) => tests.filter((test) => test.status === status);
  return {
    passed: having('passed').length,
    failed: having('failed').length,
    /** Each failed test's messages, by its title. */
    failures: Object.fromEntries(
      having('failed').map((test) => [test.title, test.failureMessages.join('\n')]),
    ),
  };
}

/**
 * A user's project in a temporary folder whose path has a space and an accent. `files` maps paths
 * to text; the runner's one-line config is added unless `files` has it (`null` leaves it out).
 * Neither the project nor factory-jest can resolve the packages that `without` lists.
 */
export function project(
  runner,
  files,
  { modules = path.join(repository, 'node_modules'), aliases = {}, without = [] } = {},
) {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'fj projé ')));
  folders.push(root);
  fs.mkdirSync(path.join(root, 'node_modules'));
  for (const name of fs.readdirSync(modules).filter((name) => !/^\.(cache|vite)/.test(name))) {
    const [from, to] = [
      path.join(modules, aliases[name] ?? name),
      path.join(root, 'node_modules', name),
    ];
    // Through a link, it would find the packages beside its real folder.
    if (name === 'factory-jest' && without.length > 0) fs.cpSync(from, to, { recursive: true });
    else if (!without.includes(name)) fs.symlinkSync(from, to, 'junction');
  }
  const at = (file) => path.join(root, file);
  const write = (texts) => {
    for (const [file, text] of Object.entries(texts)) {
      if (text === null) continue;
      fs.mkdirSync(path.dirname(at(file)), { recursive: true });
      fs.writeFileSync(at(file), text);
    }
  };
  const type = runner === 'vitest' ? 'module' : 'commonjs';
  write({ 'package.json': JSON.stringify({ name: 'app', type }), ...configs[runner], ...files });

  let runs = 0;
  const node = (args, { node = process.execPath, ...options } = {}) =>
    launch(node, args, { cwd: root, ...options });
  return {
    root,
    at,
    write,
    node,
    read: (file) => fs.readFileSync(at(file), 'utf8'),
    list: (folder) => fs.readdirSync(at(folder), { recursive: true }),
    exists: (file) => fs.existsSync(at(file)),
    /** Runs the `factory-jest` command. */
    cli: (args, options) =>
      node([at('node_modules/factory-jest/dist/src/cli/bin.js'), ...args], options),
    /** Runs the suite. Adds `{ passed, failed, failures }` to what `launch` gives. */
    run(args = [], { program, ...options } = {}) {
      const report = at(`node_modules/report-${++runs}.json`);
      const [binary, ...command] = binaries[runner];
      const running = node(
        [
          at(`node_modules/${program ?? binary}`),
          ...command,
          ...reporting[runner](report),
          ...args,
        ],
        options,
      );
      const result = running.then((ended) => ({ ...ended, ...readReport(report) }));
      return Object.assign(result, { child: running.child });
    },
  };
}
