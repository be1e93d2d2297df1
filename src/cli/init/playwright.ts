// Sets up a project's Playwright suite, and tries it with one test that needs no browser.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { isInside } from '../../project/root';
import { isProperty, textOf } from '../../support/syntax-tree';
import { FactoryError } from '../../support/factory-error';
import type { RunnerOptions } from '../invocation';
import { noteProject, shown } from '../new-file';
import { isInstalled, readPackage } from '../package-facts';
import { RUNNERS } from '../runners';
import { MODULES, projectFiles, projectModules } from '../sources';
import { withFactoryJest, withOurTest } from './playwright-edits';
import { hasSpread, readConfig } from './source-edit';

const LINES = `  import { factoryJest } from 'factory-jest/playwright';
  export default factoryJest(defineConfig({ ... }));

and in its tests:

  import { expect, test } from 'factory-jest/playwright';`;

const NO_SERVER = `It has no \`webServer\`, and a server that you start yourself has the configured database. Add one:

  webServer: { command: 'npm start', url: 'http://127.0.0.1:3000' },`;

/** What `--list` reports. */
interface Listing {
  config: { rootDir: string };
  suites: Listed[];
  errors: { message: string }[];
}

interface Listed {
  suites?: Listed[];
  specs: { file: string; tests: { projectName: string }[] }[];
}

/** A suite, and the variables that the command was started with. Another runner's script sets more. */
export interface PlaywrightSuite {
  root: string;
  config: string;
  env: NodeJS.ProcessEnv;
  /** Whether `init` has no other runner to set up. */
  isAlone: boolean;
}

const configsIn = (root: string): string[] =>
  projectFiles(root, `**/playwright.config${MODULES.slice(1)}`);

/** Gives nothing where the project has none, or another runner was asked for. */
export function findPlaywright({
  runner,
  config: given,
}: RunnerOptions): PlaywrightSuite | undefined {
  const isAsked = runner === 'playwright' || (!runner && /playwright[^\\/]*$/.test(given ?? ''));
  if (!isAsked && (runner || given)) return undefined;
  const { root } = readPackage(process.cwd());
  const [nearest] = configsIn(root).sort((one, other) => one.length - other.length);
  const config = given ? path.resolve(given) : nearest;
  if (config && fs.existsSync(config) && isInstalled(root, '@playwright/test')) {
    const isAlone = isAsked || !RUNNERS.some(({ name }) => isInstalled(root, name));
    return { root, config, env: { ...process.env }, isAlone };
  }
  if (!isAsked) return undefined;
  throw new FactoryError(
    'This project has no Playwright with a config. Run `npm init playwright`.',
  );
}

function playwright({ root, config, env }: PlaywrightSuite, args: string[], more = {}) {
  const program = require.resolve('@playwright/test/cli', { paths: [root] });
  return spawnSync(process.execPath, [program, 'test', '--config', config, ...args], {
    cwd: root,
    env: { ...env, ...more },
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
}

/** Playwright's last test, whose project is none that others wait for. */
function lastTest(suite: PlaywrightSuite): { file: string; project: string } | undefined {
  const report = `${suite.config}.${process.pid}.json`;
  const args = ['--list', '--pass-with-no-tests', '--reporter=json'];
  const { stderr } = playwright(suite, args, { PLAYWRIGHT_JSON_OUTPUT_FILE: report });
  if (!fs.existsSync(report)) throw new FactoryError(stderr);
  const listing = JSON.parse(fs.readFileSync(report, 'utf8')) as Listing;
  fs.rmSync(report);
  if (listing.errors.length > 0) throw new FactoryError(listing.errors[0].message);
  const specsOf = ({ specs, suites = [] }: Listed): Listed['specs'] => [
    ...specs,
    ...suites.flatMap(specsOf),
  ];
  const spec = listing.suites.flatMap(specsOf).at(-1);
  return (
    spec && {
      file: path.resolve(listing.config.rootDir, spec.file),
      project: spec.tests[0].projectName,
    }
  );
}

/** The trial lies beside a test and ends as that one's name does, so that Playwright takes it. */
function tryServers(suite: PlaywrightSuite): boolean {
  const last = lastTest(suite);
  if (!last) return false;
  const name = `factory-jest-trial-${path.basename(last.file)}`;
  const file = path.join(path.dirname(last.file), name);
  const line = file.endsWith('.cjs')
    ? "const { test } = require('factory-jest/playwright');"
    : "import { test } from 'factory-jest/playwright';";
  fs.writeFileSync(file, `${line}\ntest('the servers start on a copy', () => {});\n`, {
    flag: 'wx',
  });
  const results = fs.mkdtempSync(path.join(path.dirname(suite.config), '.factory-jest-'));
  try {
    const args = ['factory-jest-trial-', '--no-deps', '--retries=0', '--reporter=line'];
    if (last.project) args.push(`--project=${last.project}`);
    const { status, stdout, stderr } = playwright(suite, [...args, `--output=${results}`]);
    if (status === 0) return true;
    if (/^Error: No tests found/m.test(stripVTControlCharacters(stdout + stderr))) return false;
    throw new FactoryError(stdout + stderr);
  } finally {
    for (const made of [file, results]) fs.rmSync(made, { recursive: true, force: true });
  }
}

/** The modules that name Playwright, but for those in the folder of another suite's config. */
function modulesOf({ root, config }: PlaywrightSuite): string[] {
  const own = path.dirname(config);
  const others = configsIn(root)
    .map((file) => path.dirname(file))
    .filter((folder) => folder !== own);
  const isAnothers = (file: string): boolean =>
    others.some(
      (folder) => isInside(folder, file) && (isInside(own, folder) || !isInside(own, file)),
    );
  return projectModules(root, ['**/playwright*.config.*'])
    .filter((file) => !isAnothers(file))
    .filter((file) => fs.readFileSync(file, 'utf8').includes('@playwright/test'));
}

/** Tells whether the suite uses factory-jest now. If not, it is as it was. */
export function setUpPlaywright(suite: PlaywrightSuite): boolean {
  const { root, config } = suite;
  const putBack = noteProject(root);
  const edit = (file: string, change: typeof withOurTest): boolean => {
    const parsed = readConfig(file, 'playwright');
    const edited = change(parsed);
    if (!edited) return false;
    parsed.save(edited);
    return true;
  };
  try {
    const { nodes, settings } = readConfig(config, 'playwright');
    const isUsed = nodes.some((node) => textOf(node) === 'factory-jest/playwright');
    const mayInherit = !settings || hasSpread(settings);
    const hasServer = mayInherit || nodes.some((node) => isProperty(node, 'webServer'));
    if (!isUsed && !hasServer) throw new FactoryError(NO_SERVER);
    if (!isUsed && !edit(config, withFactoryJest))
      throw new FactoryError('It cannot be told what that file exports.');
    const moved = modulesOf(suite).filter((file) => edit(file, withOurTest));
    const wasTried = tryServers(suite);

    console.log(
      `\n${isUsed ? `${shown(config)} already uses factory-jest.` : `Added factoryJest() to ${shown(config)}.`}`,
    );
    if (moved.length > 0)
      console.log(`These now take \`test\` from factory-jest: ${moved.map(shown).join(', ')}.`);
    console.log(
      wasTried
        ? "Playwright's servers start on a copy of the database."
        : "Playwright's servers were not tried: it has no test that a trial could be named after.",
    );
    return true;
  } catch (error) {
    putBack();
    if (!(error instanceof FactoryError)) throw error;
    console.log(
      `\nPlaywright's suite is as it was, because this went wrong with ${shown(config)}:\n\n` +
        `${stripVTControlCharacters(error.message).trim()}\n\n` +
        `Mend that and run \`factory-jest init\` again, or write this in its config:\n\n${LINES}\n`,
    );
    return false;
  }
}
