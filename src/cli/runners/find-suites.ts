import type { Request } from '../../project/prepare/messages';
import { runInProject } from '../../project/run/prepare';
import { FactoryError } from '../../support/factory-error';
import { detectRunner, namedConfig, readPackage } from '../package-facts';
import { jestSuites } from './jest';
import type { Suite } from './suite';
import { vitestSuites } from './vitest';

export async function findSuites(options: { runner?: string; config?: string }): Promise<Suite[]> {
  const facts = readPackage();
  const runner = detectRunner(facts, options.runner, options.config);
  process.env.NODE_ENV ??= 'test';
  const config = namedConfig(facts, runner, options.config);
  const suites = await (runner === 'jest' ? jestSuites : vitestSuites)(facts, config);
  if (suites.length > 0) return suites;
  const line = runner === 'jest' ? "`preset: 'factory-jest'`" : '`plugins: [factoryJest()]`';
  throw new FactoryError(
    `The ${runner} config does not use factory-jest. Add ${line}, or run \`factory-jest init\`.`,
  );
}

/** Runs one of `../jobs` with the project loaded as its tests load it. */
export async function runJob<Result>(
  { driver }: Suite,
  name: string,
  options: Omit<NonNullable<Request['job']>, 'file'> = {},
): Promise<Result> {
  const job = { ...options, file: require.resolve(`../jobs/${name}`) };
  return (await runInProject(driver, job)) as Result;
}
