import fs from 'node:fs';
import path from 'node:path';
import type { ProjectConfig } from '../../../environment/jest/bridge';
import { jestLauncher } from '../../../environment/jest/launcher';
import { resolveJestModule } from '../../../environment/jest/jest-modules';
import { isInside } from '../../project/root';
import { FactoryError } from '../../support/factory-error';
import { configureJest, jestConfigIn } from '../init/jest-config';
import { configureJestProjects } from '../init/jest-projects';
import type { StyledPackage } from '../language';
import { shown } from '../new-file';
import { configFileOf, isInstalled, type PackageFacts } from '../package-facts';
import { argumentsOf } from '../test-script';
import { resultsInJson } from './json-report';
import { ask, listedBy } from './program';
import type { Invocation, Runner } from './runner';
import type { Suite } from './suite';

const VM_MODULES = '--experimental-vm-modules';
const COMPILERS = ['ts-jest', '@swc/jest', '@babel/preset-typescript'];

function suiteOf(config: ProjectConfig): Suite {
  const { globsToMatcher } = require(resolveJestModule('jest-util', config.rootDir));
  const matchesGlob = config.testMatch.length > 0 ? globsToMatcher(config.testMatch) : () => false;
  const matches = (patterns: (string | RegExp)[], file: string): boolean =>
    patterns.some((pattern) => new RegExp(pattern).test(file));
  return {
    launcher: jestLauncher(config),
    roots: config.roots,
    globs: config.testMatch,
    globalSetups: [config.globalSetup ?? []].flat(),
    setupFiles: [config.setupFiles, config.setupFilesAfterEnv].flat(),
    hasGlobals: config.injectGlobals,
    wouldRun: (file) =>
      config.roots.some((folder) => isInside(folder, file)) &&
      config.moduleFileExtensions.includes(path.extname(file).slice(1)) &&
      !matches([...config.testPathIgnorePatterns, ...config.modulePathIgnorePatterns], file) &&
      (matches(config.testRegex, file) || matchesGlob(file.replaceAll('\\', '/'))),
  };
}

const usesUs = ({ setupFilesAfterEnv }: ProjectConfig): boolean =>
  setupFilesAfterEnv.some((file) => /factory-jest|environment[\\/]jest[\\/]setup/.test(file));

const unreadable = (why: string): FactoryError =>
  new FactoryError(`Jest cannot read its config.\n\n${why}`);

async function suites({ folder, config }: Invocation): Promise<Suite[]> {
  const { readConfigs } = require(resolveJestModule('jest-config', folder));
  const argv = { $0: 'jest', _: [], ...(config && { config }) };
  const { configs } = (await readConfigs(argv, [folder]).catch((error: Error) => {
    throw unreadable(error.message);
  })) as { configs: ProjectConfig[] };
  return configs.filter(usesUs).map(suiteOf);
}

/** Another process reads the config, since this one would keep its modules as they are before the edit. */
async function configureProjects(
  facts: StyledPackage,
  file: string,
  invocation: Invocation,
): Promise<boolean> {
  const { status, stdout, stderr } = ask(invocation, ['--showConfig', `--config=${file}`]);
  if (status !== 0) throw unreadable(stderr);
  // The config's own code may have printed before that.
  const { configs, globalConfig } = JSON.parse(
    stdout.slice(stdout.lastIndexOf('{\n  "configs"')),
  ) as {
    configs: ProjectConfig[];
    globalConfig: { projects: (string | object)[] };
  };
  if (configs.some(usesUs)) {
    console.log(`${shown(file)} already uses factory-jest.`);
    return true;
  }
  // Jest passes over the other files that a glob has matched.
  const entries = globalConfig.projects.filter(
    (entry) =>
      typeof entry !== 'string' ||
      /\.([cm]?[jt]s|json)$/.test(entry) ||
      fs.statSync(entry).isDirectory(),
  );
  const projects = entries.map((entry, at) => ({ entry, suite: suiteOf(configs[at]) }));
  return configureJestProjects(facts, file, projects);
}

function hasBabelConfig({ root, json }: PackageFacts): boolean {
  return Boolean(
    json.babel ?? configFileOf(root, 'babel') ?? fs.existsSync(path.join(root, '.babelrc')),
  );
}

export const jest: Runner = {
  name: 'jest',
  title: 'Jest',
  line: "preset: 'factory-jest'",
  dotenvAdvice: "add this line to Jest's config:\n\n  setupFiles: ['dotenv/config'],",
  configName: /jest/,
  // `-w` is the number of workers.
  watchOption: /^--watch(All|-all)?(=true)?$/,
  configIn: jestConfigIn,
  configure: configureJest,
  configureProjects,
  suites,
  testFiles(invocation) {
    const args = invocation.script ? argumentsOf(invocation.script, 'jest') : [];
    return listedBy(invocation, ['--listTests', ...args]);
  },
  nodeFlags({ facts, script }) {
    const isCompiledAway = script && hasBabelConfig(facts);
    const needed =
      JSON.stringify(script ?? '').includes(VM_MODULES) || (facts.esm && !isCompiledAway);
    return needed ? [VM_MODULES] : [];
  },
  subcommand: [],
  once: (args) => ['--watch=false', '--watchAll=false', ...args],
  someFiles: (files, report) => [
    ...['--coverage=false', '--forceExit', '--json', `--outputFile=${report}`],
    ...['--runTestsByPath', ...files],
  ],
  timeLimit: (ms) => [`--testTimeout=${ms}`],
  resultsIn: resultsInJson,
  testSource({ title, create, suite, style }) {
    const { root, language, moduleSystem } = style;
    const wanted = moduleSystem === 'esm' || !suite.hasGlobals;
    // Jest supplies the module itself, but not its types.
    const compiles = language === 'js' || isInstalled(root, '@jest/globals') || !suite.hasGlobals;
    const line =
      moduleSystem === 'esm'
        ? "import { expect, test } from '@jest/globals';"
        : "const { expect, test } = require('@jest/globals');";
    return `${wanted && compiles ? `${line}\n\n` : ''}test('${title}', async () => {
  const record = await ${create};
  await expect(record).toBePersisted();
}, 60000); // a file's first create also loads the models, which may have to be compiled
`;
  },
  missingTool: ({ root, language }) =>
    language === 'ts' && !COMPILERS.some((name) => isInstalled(root, name))
      ? 'Jest needs a compiler for TypeScript: `npm install --save-dev ts-jest`.'
      : undefined,
};
