// Finds the runner, and the config that governs the folder in which the command was typed.
import fs from 'node:fs';
import path from 'node:path';
import { findUp, isInside } from '../project/root';
import { FactoryError } from '../support/factory-error';
import { UsageError } from './command';
import { countDatabaseTests, withMostTests } from './database-tests';
import { isInstalled, readPackage, type PackageFacts } from './package-facts';
import { detectRunner, startedBy } from './runners';
import type { Invocation, Runner } from './runners/runner';
import {
  callsOf,
  configOption,
  envFilesOf,
  startsProgram,
  testScriptCalls,
  type ScriptCall,
} from './test-script';

export interface RunnerOptions {
  runner?: string;
  config?: string;
}

function foldersBelow(root: string, folder: string): string[] {
  const isBelow = isInside(root, folder) && !isInside(folder, root);
  return isBelow ? [folder, ...foldersBelow(root, path.dirname(folder))] : [];
}

/** A config that the user names may belong to a package below the working folder. */
function packageFor(here: string, config: string | undefined): PackageFacts {
  const ownerOf = (folder: string): string | undefined => findUp(folder, ['package.json']);
  const other = config && ownerOf(path.dirname(config));
  return readPackage(other && !isInside(other, here) ? other : here);
}

/** The commands of `test` that start the runner. Where that is another runner's, those of the scripts like it. */
function callsTo(runner: Runner, facts: PackageFacts): ScriptCall[] {
  const calls = startedBy(callsOf(facts, 'test')).some((other) => other !== runner)
    ? testScriptCalls(facts)
    : callsOf(facts, 'test');
  return calls.filter((call) => startsProgram(call, runner.name));
}

/** The command of `test`, or else of the plainest script like it, that runs this config. */
function scriptFor(facts: PackageFacts, runner: Runner, config: string): ScriptCall | undefined {
  return testScriptCalls(facts)
    .filter((call) => startsProgram(call, runner.name))
    .find((call) => (configOption(call, runner.name) ?? runner.configIn(call.folder)) === config);
}

function placeOf(
  facts: PackageFacts,
  runner: Runner,
  here: string,
  asked: string | undefined,
): Pick<Invocation, 'folder' | 'config' | 'script'> {
  const [nearest] = foldersBelow(facts.root, here).flatMap((each) => runner.configIn(each) ?? []);
  const chosen = asked ?? nearest;
  // A script that goes to a folder governs the root, where it is typed, and that folder.
  const usual = callsTo(runner, facts).filter(
    ({ folder }) => here === facts.root || isInside(folder, here),
  );
  const script = chosen ? scriptFor(facts, runner, chosen) : usual.at(0);
  if (script) return { folder: script.folder, config: configOption(script, runner.name), script };

  const beside = chosen && path.dirname(chosen);
  const folder =
    beside && isInside(beside, here) && isInside(facts.root, beside) ? beside : facts.root;
  const config = chosen === runner.configIn(folder) ? undefined : chosen;
  return { folder, config, script: usual.find((call) => call.folder === folder) };
}

function databaseTestsOf(find: () => Invocation): number {
  try {
    const invocation = find();
    return countDatabaseTests(invocation.runner.testFiles(invocation));
  } catch {
    // One suite that cannot start must not keep the other from being set up.
    return 0;
  }
}

/** `test` may run the unit tests, and another script those that use the database. */
function amongConfigs(usual: Invocation, owner: PackageFacts): Invocation {
  const { runner } = usual;
  const others = testScriptCalls(owner)
    .filter((script) => script.folder === usual.folder && startsProgram(script, runner.name))
    .map((script) => ({ ...usual, script, config: configOption(script, runner.name) }))
    .filter(({ config }) => config && config !== configFileFor(usual));
  if (others.length === 0) return usual;
  const hasOurLine = (invocation: Invocation): boolean => {
    const file = configFileFor(invocation);
    return (
      file !== undefined &&
      /['"]factory-jest(\/\w+)?['"](?!\s*:)/.test(fs.readFileSync(file, 'utf8'))
    );
  };
  const all = [usual, ...others];
  return all.find(hasOurLine) ?? withMostTests(all, (each) => databaseTestsOf(() => each));
}

export function findInvocation(
  options: RunnerOptions,
  here: string = process.cwd(),
  known?: PackageFacts,
): Invocation {
  const asked = options.config === undefined ? undefined : path.resolve(here, options.config);
  if (asked && !fs.statSync(asked, { throwIfNoEntry: false })?.isFile()) {
    const fault = fs.existsSync(asked) ? 'is a folder' : 'does not exist';
    throw new UsageError(`--config names ${options.config}, which ${fault}.`);
  }
  const owner = known ?? packageFor(here, asked);
  const nearer = foldersBelow(owner.root, here);
  const usesDatabase = (runner: Runner): boolean =>
    databaseTestsOf(() => findInvocation({ ...options, runner: runner.name }, here, owner)) > 0;
  const signs = { asked: options.runner, config: asked, nearer, usesDatabase };
  const runner = detectRunner(owner, signs);
  const place = placeOf(owner, runner, here, asked);
  const facts = place.folder === owner.root ? owner : readPackage(place.folder);
  if (isInstalled(facts.root, runner.name)) {
    const usual = { facts, runner, ...place };
    return asked || here !== owner.root ? usual : amongConfigs(usual, owner);
  }
  throw new FactoryError(
    `${runner.name} is not installed. Run \`npm install --save-dev ${runner.name}\`.`,
  );
}

/** Makes this process, and so those that it starts, stand where the runner would. */
export function enter(invocation: Invocation): Invocation {
  process.chdir(invocation.folder);
  Object.assign(process.env, invocation.script?.env);
  for (const file of invocation.script ? envFilesOf(invocation.script) : [])
    process.loadEnvFile(file);
  if (!invocation.runner.leavesNodeEnv) process.env.NODE_ENV ??= 'test';
  process.execArgv.push(...invocation.runner.nodeFlags(invocation));
  return invocation;
}

/** The runner's config file, if it has one. */
export function configFileFor({ facts, runner, folder, config }: Invocation): string | undefined {
  return config ?? runner.configIn(folder) ?? runner.configIn(facts.root);
}
