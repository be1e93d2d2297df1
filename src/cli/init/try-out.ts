import type { SeedSource } from '../../orm/adoption';
import { projectSources } from '../adoptions';
import type { Findings } from '../jobs/first-factory';
import type { Invocation } from '../runners/runner';
import type { Suite } from '../runners/suite';
import { attempt, chooseSchema, chooseSeed } from './choose-schema';
import { chooseOrm, noModels } from './find-models';
import type { OwnConfig } from './own-config';
import { schemaSources } from './schema-sources';

export interface Outcome extends Findings {
  /** Rows that the project has, and that the config leaves out. */
  unusedSeed?: SeedSource;
}

async function settle(invocation: Invocation, suite: Suite, config: OwnConfig): Promise<Outcome> {
  const project = projectSources(config.root);
  const { orm, models } = await chooseOrm({ invocation, suite, config }, project);
  const sources = schemaSources(project, orm, { models, globalSetups: suite.globalSetups });
  const trial = await chooseSchema(suite, config, sources);
  if (trial.error) throw trial.error;
  const [seed] = orm.seedSources?.(project) ?? [];
  const seeded = seed && (await chooseSeed(suite, config, seed));
  config.announce();
  return seeded ?? { ...trial, unusedSeed: seed };
}

/**
 * Loads the project, and settles the config that `init` is writing by what that shows. Resolves to
 * the name of a factory that can be created, or else to why none can.
 */
export async function tryOut(
  invocation: Invocation,
  suite: Suite,
  config?: OwnConfig,
): Promise<Outcome> {
  const trial = await (config ? settle(invocation, suite, config) : attempt(suite));
  if ('error' in trial && trial.error) throw trial.error;
  if (!trial.name && !trial.failure) throw noModels();
  return trial;
}
