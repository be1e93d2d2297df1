import fs from 'node:fs';
import path from 'node:path';
import { textOf } from '../../support/syntax-tree';
import { FactoryError } from '../../support/factory-error';
import { UsageError } from '../command';
import { readConfig } from '../init/source-edit';
import { isInstalled, type PackageFacts } from '../package-facts';
import { callsOf, startsProgram, testScriptCalls, type ScriptCall } from '../test-script';
import { jest } from './jest';
import { mocha } from './mocha';
import type { Runner } from './runner';
import { vitest } from './vitest';

export const RUNNERS: Runner[] = [jest, vitest, mocha];

export interface RunnerSigns {
  /** The value of `--runner`. */
  asked?: string;
  /** The value of `--config`. */
  config?: string;
  /** The folders between the working folder and the package's root, nearest first. */
  nearer?: string[];
  /** Whether a runner's tests use the database. It is slow to tell, so it is asked late. */
  usesDatabase?(runner: Runner): boolean;
}

export function startedBy(calls: ScriptCall[]): Runner[] {
  return RUNNERS.filter(({ name }) => calls.some((call) => startsProgram(call, name)));
}

/** Vite's own config is no sign of Vitest: a front end has one whatever tests it. */
function hasConfig(runner: Runner, folder: string): boolean {
  const file = runner.configIn(folder);
  return file !== undefined && !path.basename(file).startsWith('vite.');
}

function usesFactoryJest(runner: Runner, folder: string): boolean {
  const file = runner.configIn(folder);
  const nodes = file ? readConfig(file, runner.name).nodes : [];
  // YAML is no syntax of the parser's.
  if (file && /\.ya?ml$/.test(file)) return fs.readFileSync(file, 'utf8').includes('factory-jest/');
  return nodes.some((node) => textOf(node)?.split('/')[0] === 'factory-jest');
}

export function detectRunner(
  facts: PackageFacts,
  { asked, config = '', nearer = [], usesDatabase }: RunnerSigns,
): Runner {
  const { root, json } = facts;
  const names = RUNNERS.map(({ name }) => name);
  if (asked !== undefined && !names.includes(asked)) {
    throw new UsageError(`--runner is ${names.join(' or ')}, not "${asked}".`);
  }
  const started = startedBy(callsOf(facts, 'test'));
  const scripted = startedBy(testScriptCalls(facts)).filter(({ name }) => isInstalled(root, name));
  const isRival = (runner: Runner): boolean => scripted.length > 1 && scripted.includes(runner);
  // From the strongest sign to the weakest; the first that only one runner shows decides.
  const signs: ((runner: Runner) => unknown)[] = [
    ({ name }) => name === asked,
    ({ configName }) => configName.test(path.basename(config)),
    ...nearer.map((folder) => (runner: Runner) => hasConfig(runner, folder)),
    (runner) => isRival(runner) && usesFactoryJest(runner, root),
    (runner) => isRival(runner) && usesDatabase?.(runner),
    (runner) => started.includes(runner),
  ];
  const weaker: typeof signs = [
    (runner) => hasConfig(runner, root),
    ({ name }) => json.devDependencies?.[name] ?? json.dependencies?.[name],
    ({ name }) => isInstalled(root, name),
  ];
  // A script that starts two has two suites, and no weaker sign tells which one uses the database.
  for (const sign of started.length > 1 ? signs : [...signs, ...weaker]) {
    const shown = RUNNERS.filter(sign);
    if (shown.length === 1) return shown[0];
  }
  const installed = RUNNERS.filter(({ name }) => isInstalled(root, name));
  const titles = (runners: Runner[], word: string): string =>
    runners.map(({ title }) => title).join(` ${word} `);
  if (installed.length === 0) {
    throw new FactoryError(
      `Neither ${titles(RUNNERS, 'nor')} is installed. Run \`npm install --save-dev jest\`.`,
    );
  }
  if (started.length > 1) {
    const choices = started.map(({ name }) => `--runner ${name}`).join(' or ');
    throw new FactoryError(
      `The test script starts ${titles(started, 'and')}. Name the one whose tests use the database: ${choices}.`,
    );
  }
  const choices = installed.map(({ name }) => `--runner ${name}`).join(' or ');
  throw new FactoryError(`${titles(installed, 'and')} are installed. Choose with ${choices}.`);
}
