import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { vitestLauncher } from '../../../environment/vitest/launcher';
import { isUnprotected } from '../../../environment/vitest/projects';
import { FactoryError } from '../../support/factory-error';
import { configureVitest, vitestConfigIn } from '../init/vitest-config';
import { shown } from '../new-file';
import { argumentsOf } from '../test-script';
import { resultsInJson } from './json-report';
import { listedBy } from './program';
import type { Invocation, Runner } from './runner';
import type { Suite } from './suite';

type VitestNode = typeof import('vitest/node', { with: { 'resolution-mode': 'import' } });

async function suites({ folder, config }: Invocation): Promise<Suite[]> {
  process.env.VITEST = 'true';
  process.env.TEST = 'true';
  const entry = require.resolve('vitest/node', { paths: [folder] });
  const { createVitest } = (await import(pathToFileURL(entry).href)) as VitestNode;
  const vitest = await createVitest('test', { config, watch: false, reporters: [{}] }).catch(
    (error: Error) => {
      throw new FactoryError(`Vitest cannot read its config.\n\n${error.message}`);
    },
  );
  const hasPlugin = ({ config }: (typeof vitest.projects)[number]): boolean =>
    /environment[\\/]vitest[\\/]runner\.mjs$/.test(config.runner ?? '');
  // Beside `projects`, the plugin applies to each of them.
  const isAtRoot = hasPlugin(vitest.getRootProject());
  const found = vitest.projects
    .filter((project) => hasPlugin(project) || (isAtRoot && isUnprotected(project)))
    .map((project): Suite => {
      const { root, dir, include, globalSetup, setupFiles, globals } = project.config;
      const folder = path.resolve(dir ?? root);
      return {
        launcher: vitestLauncher(project),
        roots: [folder],
        globs: include,
        globalSetups: [globalSetup].flat().map((file) => path.resolve(file)),
        setupFiles: setupFiles.map((file) => path.resolve(file)),
        hasGlobals: globals,
        wouldRun: (file) => project.matchesTestGlob(file.replaceAll('\\', '/'), () => ''),
      };
    });
  await vitest.close();
  return found;
}

export const vitest: Runner = {
  name: 'vitest',
  title: 'Vitest',
  line: 'plugins: [factoryJest()]',
  dotenvAdvice: "add this line to `test` in Vitest's config:\n\n  setupFiles: ['dotenv/config'],",
  configName: /vite/,
  watchOption: /^(--watch(=true)?|-w)$/,
  configIn: vitestConfigIn,
  configure: configureVitest,
  async configureProjects(facts, file, invocation) {
    if ((await suites(invocation)).length === 0) return configureVitest(facts, file);
    console.log(`${shown(file)} already uses factory-jest.`);
    return true;
  },
  suites,
  testFiles(invocation) {
    const args = invocation.script ? argumentsOf(invocation.script, 'vitest') : [];
    const filters = args.slice(/^(run|watch|dev)$/.test(args[0]) ? 1 : 0);
    return listedBy(invocation, ['list', ...filters, '--filesOnly']);
  },
  nodeFlags: () => [],
  subcommand: ['run'],
  once: (args) => ['run', ...args.slice(args[0] === 'run' ? 1 : 0)],
  someFiles: (files, report) => [
    ...[...files, '--coverage.enabled=false'],
    ...['--reporter=default', '--reporter=json', `--outputFile.json=${report}`],
  ],
  timeLimit: (ms) => [`--testTimeout=${ms}`, `--hookTimeout=${ms}`],
  resultsIn: resultsInJson,
  testSource: ({ title, create }) => `import { expect, test } from 'vitest';

test('${title}', async () => {
  const record = await ${create};
  await expect(record).toBePersisted();
}, 60000); // a file's first create also loads the models, which may have to be compiled
`,
};
