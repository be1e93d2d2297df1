import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { ConfigError } from '../../config/validate';

const KEYS = ['models-path', 'migrations-path', 'seeders-path'] as const;
type Folders = Partial<Record<(typeof KEYS)[number], string>>;

const known = new Map<string, Folders>();

/**
 * Evaluates the .sequelizerc that is on its standard input, and writes what it exports to
 * descriptor 3. It is sent to its process as text, and so uses nothing of this module's.
 */
function program(): void {
  const { readFileSync, writeSync } = process.getBuiltinModule('node:fs');
  const file = process.getBuiltinModule('node:path').resolve('.sequelizerc');
  const fromRoot = process.getBuiltinModule('node:module').createRequire(file);
  const load = (name: string): unknown => {
    try {
      return fromRoot(name);
    } catch (error) {
      // These are there for the migrations, and the folders' names can do without them.
      if (!/(register|^tsx\/cjs|^ts-node|^dotenv)(\/.*)?$/.test(name)) throw error;
      return Object.assign(() => {}, { register() {}, config: () => ({}) });
    }
  };
  // The file is CommonJS whatever the package's type.
  const own = { exports: {} };
  const scope = {
    module: own,
    exports: own.exports,
    require: Object.assign(load, fromRoot),
    __dirname: process.cwd(),
    __filename: file,
  };
  try {
    const { compileFunction } = process.getBuiltinModule('node:vm');
    compileFunction(readFileSync(0, 'utf8'), Object.keys(scope))(...Object.values(scope));
    writeSync(3, JSON.stringify({ settings: own.exports }));
  } catch (error) {
    writeSync(3, JSON.stringify({ failure: (error as Error).message }));
  }
  process.exit();
}

/** It runs in a process of its own, since tests would not have the variables and compilers that it loads. */
function evaluate(file: string): Record<string, unknown> {
  const { output, stderr, error } = spawnSync(process.execPath, ['--eval', `(${program})()`], {
    cwd: path.dirname(file),
    input: fs.readFileSync(file, 'utf8').replace(/^\uFEFF?(#!.*)?/, ''),
    stdio: ['pipe', 'ignore', 'pipe', 'pipe'],
    encoding: 'utf8',
    timeout: 60_000,
  });
  const { settings, failure = error?.message ?? stderr } = JSON.parse(output?.[3] || '{}');
  if (settings) return settings;
  throw new ConfigError(
    `${file} cannot be read: ${failure}. Mend it, or set "models" in factory-jest.config.js.`,
  );
}

/** The folders that sequelize-cli's `.sequelizerc` names, as absolute paths. */
export function readSequelizerc(root: string): Folders {
  const file = path.join(root, '.sequelizerc');
  if (!fs.existsSync(file)) return {};
  if (known.has(file)) return known.get(file)!;
  const settings = evaluate(file);
  const folders: Folders = {};
  for (const key of KEYS) {
    const value = settings[key] ?? settings[key.replace('-path', 'Path')];
    const folder = path.resolve(root, typeof value === 'string' ? value : '');
    // sequelize-cli takes '' for no setting, and the root is no folder to run every file of.
    if (!path.join(root, path.sep).startsWith(path.join(folder, path.sep))) folders[key] = folder;
  }
  known.set(file, folders);
  return folders;
}
