import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { ConfigError } from '../config/validate';

type PathKey = 'models-path' | 'migrations-path';

/** The folders that sequelize-cli's `.sequelizerc` names, as absolute paths. */
export function readSequelizerc(root: string): Partial<Record<PathKey, string>> {
  const file = path.join(root, '.sequelizerc');
  let source: string;
  try {
    source = fs.readFileSync(file, 'utf8').replace(/^\uFEFF/, '');
  } catch {
    return {};
  }
  const module = { exports: {} as Record<string, unknown> };
  // The file is CommonJS whatever the package's type, and is written to be run from the root.
  // Registering a compiler, as it often does, is for sequelize-cli's process and not for this one.
  const fromRoot = { ...path, resolve: (...parts: string[]) => path.resolve(root, ...parts) };
  const require = (name: string): unknown => {
    if (/^(node:)?path$/.test(name)) return fromRoot;
    return /(register|^tsx\/cjs)(\/.*)?$/.test(name) ? () => {} : createRequire(file)(name);
  };
  try {
    const run = new Function('module', 'exports', 'require', '__dirname', '__filename', source);
    run(module, module.exports, require, root, file);
  } catch (error) {
    throw new ConfigError(
      `${file} cannot be read: ${(error as Error).message}. ` +
        'Mend it, or set "models" in factory-jest.config.js.',
    );
  }
  const keys: PathKey[] = ['models-path', 'migrations-path'];
  return Object.fromEntries(
    keys.flatMap((key) => {
      const value = module.exports[key] ?? module.exports[key.replace('-path', 'Path')];
      return typeof value === 'string' ? [[key, path.resolve(root, value)]] : [];
    }),
  );
}
