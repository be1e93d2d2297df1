import fs from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';
import { mochaLauncher } from '../../../environment/mocha/launcher';
import { optionsOf, type Options } from '../../../environment/mocha/mocha-internals';
import { testGlobs } from '../../../environment/mocha/test-files';
import { callsIn, nodesOf, readSource, textOf } from '../../support/syntax-tree';
import { FactoryError } from '../../support/factory-error';
import { configureMocha, ENTRY, mochaConfigIn } from '../init/mocha-config';
import { isInstalled } from '../package-facts';
import { argumentsOf } from '../test-script';
import type { Invocation, Results, Runner } from './runner';
import type { Suite } from './suite';

const NODE_OPTION = /^(import|loader|experimental-.*|no-experimental-.*|conditions)$/;
/** What a script gives Mocha to load the project with, as opposed to what to run and how to report. */
const LOADING = /^(-r|-n|-u|--(?:require|file|ui|node-option|import|loader))(=|$)/;

const isFile = (file: string): boolean => !!fs.statSync(file, { throwIfNoEntry: false })?.isFile();

function folderOf({ facts }: Invocation): string {
  return path.dirname(require.resolve('mocha/package.json', { paths: [facts.root] }));
}

const scriptWords = ({ script }: Invocation): string[] =>
  script ? argumentsOf(script, 'mocha') : [];

function options(invocation: Invocation): Options {
  const { config } = invocation;
  const words = scriptWords(invocation);
  const isNamed = !config || words.some((word) => word.startsWith('--config'));
  try {
    return optionsOf(folderOf(invocation), isNamed ? words : [...words, '--config', config]);
  } catch (error) {
    throw new FactoryError(`Mocha cannot read its config.\n\n${(error as Error).message}`);
  }
}

async function suites(invocation: Invocation): Promise<Suite[]> {
  const { folder } = invocation;
  const found = options(invocation);
  const { require: required = [], file = [] } = found;
  if (!required.includes(ENTRY)) return [];
  const globs = testGlobs(found, folder);
  const isMatch = (require('picomatch') as (globs: string[]) => (file: string) => boolean)(globs);
  return [
    {
      launcher: mochaLauncher(folderOf(invocation), found),
      roots: [folder],
      globs,
      globalSetups: [],
      setupFiles: [...required, ...file].map((each) => path.resolve(each)).filter(isFile),
      hasGlobals: true,
      testFunction: found.ui === 'tdd' || found.ui === 'qunit' ? 'test' : 'it',
      wouldRun: (test) => isMatch(path.relative(folder, test).replaceAll('\\', '/')),
    },
  ];
}

/** Matches the full title of each test of these files, which starts with that of its outermost block. */
function patternOfTitles(files: string[]): string {
  const titles = files
    .map(readSource)
    .flatMap((tree) => (tree?.type === 'Program' ? tree.body : []))
    // The call that opens a statement, also where `.timeout()` follows it.
    .flatMap((statement) =>
      callsIn(nodesOf(statement).filter(({ start }) => start === statement.start)),
    )
    .filter(({ name }) => /^(describe|context|suite|it|test|specify)\b/.test(name))
    .flatMap(({ args }) => textOf(args[0]) ?? []);
  const escaped = titles.map((title) => title.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&'));
  return `^\\s*(${escaped.join('|') || '(?!)'})`;
}

export const mocha: Runner = {
  name: 'mocha',
  title: 'Mocha',
  line: `require: '${ENTRY}'`,
  dotenvAdvice: "add 'dotenv/config' to `require` in Mocha's config.",
  configName: /mocha/,
  watchOption: /^(--watch(=true)?|-w)$/,
  leavesNodeEnv: true,
  configIn: mochaConfigIn,
  configure: configureMocha,
  suites,
  testFiles(invocation) {
    const [here, cwd] = [process.cwd(), invocation.folder];
    // Mocha looks for its config from the working folder.
    process.chdir(cwd);
    try {
      const globs = testGlobs(options(invocation), cwd);
      return globSync(globs, { cwd, absolute: true, ignore: ['**/node_modules'] });
    } finally {
      process.chdir(here);
    }
  },
  nodeFlags(invocation) {
    const found = options(invocation);
    const named = Object.keys(found).filter((name) => NODE_OPTION.test(name));
    return [
      ...named.flatMap((name) =>
        [found[name]].flat().map((value) => (value === true ? name : `${name}=${value}`)),
      ),
      ...((found['node-option'] as string[] | undefined) ?? []),
    ].map((flag) => `--${flag}`);
  },
  scriptArguments(invocation, runsAll) {
    const words = scriptWords(invocation);
    const isLoading = (word: string, at: number) =>
      LOADING.test(word) || LOADING.exec(words[at - 1] ?? '')?.[2] === '';
    return runsAll
      ? words.filter((word) => !mocha.watchOption.test(word))
      : words.filter(isLoading);
  },
  subcommand: [],
  once: (args) => ['--no-watch', ...args],
  // Files that the config names are run as well, so their titles pick the tests.
  someFiles: (files, report) => [
    ...[...files, '--exit', '--no-parallel', '--grep', patternOfTitles(files)],
    ...['--reporter', require.resolve('./mocha-reporter'), '--reporter-option', `output=${report}`],
  ],
  timeLimit: (ms) => ['--timeout', `${ms}`],
  resultsIn: (report) => report as Results,
  testSource({ title, create, suite, style }) {
    const { root, language, moduleSystem } = style;
    const hasChai = isInstalled(root, 'chai');
    const [names, from] = hasChai ? ['{ expect }', 'chai'] : ['{ ok }', 'node:assert'];
    const load = (what: string, where: string) =>
      moduleSystem === 'esm' || language === 'ts'
        ? `import ${what} from '${where}';\n`
        : `const ${what} = require('${where}');\n`;
    // ts-node does not read the generated declarations unless it is told to.
    return `${load(names, from)}${language === 'ts' ? "import 'factory-jest/globals';\n" : ''}
${suite.testFunction}('factory-jest: ${title}', async () => {
  const record = await ${create};
  ${hasChai ? 'await expect(record).toBePersisted();' : 'ok(record);'}
}).timeout(60000); // a file's first create also loads the models, which may have to be compiled
`;
  },
};
