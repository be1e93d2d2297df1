import { pathToFileURL } from 'node:url';
import { vitestDriver } from '../../../environment/vitest/driver';
import { FactoryError } from '../../support/factory-error';
import type { PackageFacts } from '../package-facts';
import type { Suite } from './suite';

type VitestNode = typeof import('vitest/node', { with: { 'resolution-mode': 'import' } });

export async function vitestSuites({ root }: PackageFacts, config?: string): Promise<Suite[]> {
  process.env.VITEST = 'true';
  const entry = require.resolve('vitest/node', { paths: [root] });
  const { createVitest } = (await import(pathToFileURL(entry).href)) as VitestNode;
  const vitest = await createVitest('test', { root, config, watch: false, reporters: [{}] }).catch(
    (error: Error) => {
      throw new FactoryError(`Vitest cannot read its config.\n\n${error.message}`);
    },
  );
  const suites = vitest.projects
    .filter((project) =>
      /environment[\\/]vitest[\\/]runner\.mjs$/.test(project.config.runner ?? ''),
    )
    .map((project) => ({
      driver: vitestDriver(project),
      wouldRun: (file: string) => project.matchesTestGlob(file.replaceAll('\\', '/')),
    }));
  await vitest.close();
  return suites;
}
