import { createRequire } from 'node:module';
import type { Sequelize } from 'sequelize';
import { FactoryError } from '../../../support/factory-error';
import { path } from '../../../database/builtins';
import { databaseSettings } from '../../../database/template/settings';
import type { Login, Secrets } from '../../../database/store/types';
import { internalsOf, writerConfig, type ConnectionConfig } from './internals';
import { dialectOf, loginWith } from './target';

export const FILE_IN_STACK = /(?<=\(|at )(?:file:|\/|[A-Z]:\\).*?(?=:\d+:\d+)/gi;

/** The writer's settings, as the application's `beforeConnect` hooks leave them. */
export async function hookedWriterConfig(sequelize: Sequelize): Promise<ConnectionConfig> {
  const writer = writerConfig(sequelize);
  const config = { ...writer, dialectOptions: { ...writer.dialectOptions } };
  await internalsOf(sequelize).runHooks('beforeConnect', config);
  return config;
}

export async function loginOf(sequelize: Sequelize): Promise<Login> {
  const config = await hookedWriterConfig(sequelize);
  const { password } = config;
  return loginWith(sequelize, {
    ...config,
    password: typeof password === 'function' ? await password() : password,
  });
}

/** In a monorepo only the package that made the instance may be able to find the driver. */
function driverPath(sequelize: Sequelize, stack: string): string | undefined {
  const name = internalsOf(sequelize).config.dialectModulePath ?? dialectOf(sequelize).drivers[0];
  const root = path.join(databaseSettings().site.root, 'package.json');
  for (const from of [root, ...(stack.match(FILE_IN_STACK) ?? [])]) {
    try {
      return createRequire(from).resolve(name);
    } catch {
      // Not from there.
    }
  }
  return undefined;
}

/** What the runner's process needs to connect. `stack` is that of the instance's construction. */
export async function secretOf(sequelize: Sequelize, stack = ''): Promise<Secrets[string]> {
  let vouchedIn: string | undefined;
  const text = JSON.stringify(
    await loginOf(sequelize),
    (_key, value: { type?: string; data: number[] } | null) => {
      if (typeof value === 'function') vouchedIn = databaseSettings().site.runId;
      // Certificates come as buffers, which JSON would turn into objects.
      return value?.type === 'Buffer' ? Buffer.from(value.data).toString() : value;
    },
  );
  const driver = driverPath(sequelize, stack);
  if (driver) return { login: JSON.parse(text) as Login, driver, vouchedIn };
  const name = dialectOf(sequelize).drivers[0];
  throw new FactoryError(
    `factory-jest needs the "${name}" package to clear its databases, and cannot find it from ` +
      `${databaseSettings().site.root}. Run \`npm install --save-dev ${name}\` there.`,
  );
}
