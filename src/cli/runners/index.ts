import path from 'node:path';
import { FactoryError } from '../../support/factory-error';
import { UsageError } from '../command';
import { isInstalled, type PackageFacts } from '../package-facts';
import { callsOf, startsProgram } from '../test-script';
import { jest } from './jest';
import { mocha } from './mocha';
import type { Runner } from './runner';
import { vitest } from './vitest';

const RUNNERS: Runner[] = [jest, vitest, mocha];

export interface RunnerSigns {
  /** The value of `--runner`. */
  asked?: string;
  /** The value of `--config`. */
  config?: string;
  /** The folders between the working folder and the package's root, nearest first. */
  nearer?: string[];
}

/** Vite's own config is no sign of Vitest: a front end has one whatever tests it. */
function hasConfig(runner: Runner, folder: string): boolean {
  const file = runner.configIn(folder);
  return file !== undefined && !path.basename(file).startsWith('vite.');
}

export function detectRunner(
  facts: PackageFacts,
  { asked, config = '', nearer = [] }: RunnerSigns,
): Runner {
  const { root, json } = facts;
  const names = RUNNERS.map(({ name }) => name);
  if (asked !== undefined && !names.includes(asked)) {
    throw new UsageError(`--runner is ${names.join(' or ')}, not "${asked}".`);
  }
  const calls = callsOf(facts, 'test');
  // From the strongest sign to the weakest; the first that only one runner shows decides.
  const signs: ((runner: Runner) => unknown)[] = [
    ({ name }) => name === asked,
    ({ configName }) => configName.test(path.basename(config)),
    ...nearer.map((folder) => (runner: Runner) => hasConfig(runner, folder)),
    ({ name }) => calls.some((call) => startsProgram(call, name)),
    (runner) => hasConfig(runner, root),
    ({ name }) => json.devDependencies?.[name] ?? json.dependencies?.[name],
    ({ name }) => isInstalled(root, name),
  ];
  const [runner] =
    signs.map((sign) => RUNNERS.filter(sign)).find((shown) => shown.length === 1) ?? [];
  if (runner) return runner;
  const installed = RUNNERS.filter(({ name }) => isInstalled(root, name));
  const titles = (runners: Runner[], word: string): string =>
    runners.map(({ title }) => title).join(` ${word} `);
  if (installed.length === 0) {
    throw new FactoryError(
      `Neither ${titles(RUNNERS, 'nor')} is installed. Run \`npm install --save-dev jest\`.`,
    );
  }
  const choices = installed.map(({ name }) => `--runner ${name}`).join(' or ');
  throw new FactoryError(`${titles(installed, 'and')} are installed. Choose with ${choices}.`);
}
