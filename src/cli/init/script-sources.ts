// The package's own scripts that migrate.
import path from 'node:path';
import type { SchemaSource } from '../../orm/adoption';
import { shellWord } from '../../support/shell-word';
import { adoptions } from '../adoptions';
import { readPackage } from '../package-facts';
import { callsOf, type ScriptCall } from '../test-script';

const MIGRATES = /migrat|\b(db|database|schema)\W(setup|init|load|schema)\b/;
/** It would undo or write a migration, or go to a database that is not for tests. */
const UNWANTED =
  /\b(undo|down|rollback|revert|redo|drop|create|make|new|generate|status|list|archive|prod(uction)?|staging|deploy)\b/;
const NODE_PROGRAMS = ['node', 'tsx', 'ts-node', 'babel-node', 'vite-node', 'jiti'];
const LOADS_VARIABLES = /^(dotenvx?|env-cmd)$/;

/** The commands that `npm test` comes to. */
export function testCalls(root: string): ScriptCall[] {
  const facts = readPackage(root);
  return ['pretest', 'test'].flatMap((script) => callsOf(facts, script));
}

function migrateScripts(root: string): [name: string, line: string][] {
  const isForTests = (name: string): number => Number(name.includes('test'));
  return Object.entries(readPackage(root).json.scripts ?? {})
    .filter(([name]) => MIGRATES.test(name) && !UNWANTED.test(name))
    .sort(([one], [other]) => isForTests(other) - isForTests(one) || one.length - other.length);
}

/** The command line of the package's script that migrates, as advice. */
export const migrateScript = (root: string): string | undefined => migrateScripts(root)[0]?.[1];

/** Only a connection from Node is redirected. Any other program may read an address of its own. */
function isRedirected({ words }: ScriptCall): boolean {
  const [program = ''] = LOADS_VARIABLES.test(words[0])
    ? words.slice(words.indexOf('--') + 1)
    : words;
  const known = [...NODE_PROGRAMS, ...adoptions().flatMap(({ programs = [] }) => programs)];
  return known.includes(path.basename(program));
}

const isWanted = (call: ScriptCall): boolean =>
  isRedirected(call) && !UNWANTED.test([...Object.values(call.env), ...call.words].join(' '));

/** `watch` is the folder of the migrations. */
export function scriptSources(root: string, watch: string | undefined): SchemaSource[] {
  const facts = readPackage(root);
  const ofTests = testCalls(root)
    .filter((call) => call.folder === root && MIGRATES.test(call.words.join(' ')) && isWanted(call))
    .map(({ env, words }) => {
      const variables = Object.entries(env).map(([name, value]) => `${name}=${shellWord(value)}`);
      return [...variables, ...words.map(shellWord)].join(' ');
    });
  const named = migrateScripts(root)
    .map(([name]) => name)
    // npm runs the scripts before and after one too.
    .filter((name) =>
      [`pre${name}`, name, `post${name}`].flatMap((each) => callsOf(facts, each)).every(isWanted),
    )
    .map((name) => `npm run ${shellWord(name)}`);
  return [...ofTests.slice(0, 1), ...named.slice(0, 2)].map((command) => ({
    steps: [{ command, watch }],
    words: `\`${command}\``,
  }));
}
