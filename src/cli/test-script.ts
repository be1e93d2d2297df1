// Reads how a package's scripts start a runner, without running them.
import fs from 'node:fs';
import path from 'node:path';
import { readPackage, type PackageFacts } from './package-facts';

/** One command of a script. */
export interface ScriptCall {
  folder: string;
  /** The variables that the script sets for it. */
  env: Record<string, string>;
  words: string[];
}

const TOKEN = /&&|\|\||[;|&()]|(?:"[^"]*"|'[^']*'|\$\([^)]*\)|[^\s"';|&()])+/g;
const ASSIGNMENT = /^([A-Za-z_]\w*)=([^]*)$/;
const SETS_VARIABLES = /^(cross-env|env|export|set|npx)$/i;
const PACKAGE_MANAGER = /^(npm|yarn|pnpm|bun)$/;

const unquoted = (word: string): string => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2');

/** Takes the leading assignments off a command. Only a shell could give the value of one with `$`. */
function withVariables(outer: ScriptCall, words: string[]): ScriptCall {
  const env = { ...outer.env };
  const start = words.findIndex((word) => !ASSIGNMENT.test(word) && !SETS_VARIABLES.test(word));
  for (const word of start < 0 ? words : words.slice(0, start)) {
    const [, name, value] = ASSIGNMENT.exec(word) ?? [];
    const known = value?.replace(
      new RegExp(`\\$\\{?${name}\\b\\}?`),
      () => process.env[name] ?? '',
    );
    if (name && !/[$`]/.test(known)) env[name] = known.trim();
  }
  return { folder: outer.folder, env, words: start < 0 ? [] : words.slice(start) };
}

function followed(call: ScriptCall, facts: PackageFacts, seen: string[]): ScriptCall[] {
  if (!PACKAGE_MANAGER.test(call.words[0])) return [call];
  const [name, ...rest] = call.words.slice(1).filter((word) => !/^(run|-s|--silent)$/.test(word));
  const owner = call.folder === facts.root ? facts : readPackage(call.folder);
  if (!Object.hasOwn(owner.json.scripts ?? {}, name)) return [call];
  const calls = callsOf(owner, name, call.env, seen);
  calls.at(-1)?.words.push(...rest.filter((word) => word !== '--'));
  return calls;
}

/** The commands that a script comes to, through `cd`, `cross-env` and the scripts that it runs. */
export function callsOf(
  facts: PackageFacts,
  script: string,
  env: ScriptCall['env'] = {},
  seen: string[] = [],
): ScriptCall[] {
  const key = path.join(facts.root, script);
  if (seen.includes(key)) return [];
  const calls: ScriptCall[] = [];
  const shells: ScriptCall[] = [{ folder: facts.root, env, words: [] }];
  let words: string[] = [];
  for (const token of [...(facts.json.scripts?.[script]?.match(TOKEN) ?? []), ';']) {
    if (!/^[&|;()]/.test(token)) {
      words.push(unquoted(token));
      continue;
    }
    const call = withVariables(shells[0], words);
    const target = path.resolve(call.folder, call.words[1] ?? '');
    if (call.words.length === 0) shells[0] = call;
    else if (call.words[0] !== 'cd') calls.push(...followed(call, facts, [...seen, key]));
    else if (fs.existsSync(target)) shells[0] = { ...shells[0], folder: target };
    if (token === '(') shells.unshift(shells[0]);
    if (token === ')' && shells.length > 1) shells.shift();
    words = [];
  }
  return calls;
}

function positionOf(program: string, { words }: ScriptCall): number {
  return words.findIndex((word) => path.basename(word).replace(/\.[cm]?js$/, '') === program);
}

export function startsProgram(call: ScriptCall, program: string): boolean {
  return call.words[0] !== 'echo' && positionOf(program, call) >= 0;
}

export function argumentsOf(call: ScriptCall, program: string): string[] {
  return call.words.slice(positionOf(program, call) + 1);
}

/** The file that the call gives the program as `--config`, if it exists. */
export function configOption(call: ScriptCall, program: string): string | undefined {
  const words = argumentsOf(call, program).flatMap(
    (word) => /^(--config|-c)=([^]*)/.exec(word)?.slice(1) ?? word,
  );
  const named = words.find((_, index) => /^(--config|-c)$/.test(words[index - 1] ?? ''));
  const file = named && path.resolve(call.folder, named);
  return file && fs.existsSync(file) ? file : undefined;
}
