// Reads how a package's scripts start a runner, without running them.
import fs from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { parse } from 'shell-quote';
import { readPackage, type PackageFacts } from './package-facts';

/** One command of a script. */
export interface ScriptCall {
  folder: string;
  /** The variables that the script sets for it. */
  env: Record<string, string>;
  words: string[];
}

const SEPARATOR = /^(&&?|\|[|&]?|;|\(|\))$/;
const ASSIGNMENT = /^([A-Za-z_]\w*)=([^]*)$/;
const SETS_VARIABLES = /^(cross-env|env|export|set|npx)$/i;
const PACKAGE_MANAGER = /^(npm|yarn|pnpm|bun)$/;

/** A script's words and separators. Variables are left as they are, and so is the `$` of `$(...)`. */
function tokensOf(script: string): (string | { op: string })[] {
  const escape = process.platform === 'win32' ? '^' : '\\';
  const tokens: (string | { op: string })[] = [];
  let substitutions = 0;
  for (const entry of parse(script, (name) => `\${${name}}`, { escape })) {
    const op = typeof entry === 'object' && 'op' in entry ? entry.op : undefined;
    if (op === '(' && (substitutions > 0 || `${tokens.at(-1)}`.endsWith('$'))) substitutions++;
    else if (substitutions > 0) substitutions -= op === ')' ? 1 : 0;
    else if (typeof entry === 'string') tokens.push(entry);
    else if ('pattern' in entry) tokens.push(entry.pattern);
    else if (op) tokens.push(SEPARATOR.test(op) ? { op } : op);
  }
  return tokens;
}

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
  for (const token of [...tokensOf(facts.json.scripts?.[script] ?? ''), { op: ';' }]) {
    if (typeof token === 'string') {
      words.push(token);
      continue;
    }
    const call = withVariables(shells[0], words);
    const target = path.resolve(call.folder, call.words[1] ?? '');
    if (call.words.length === 0) shells[0] = call;
    else if (call.words[0] !== 'cd') calls.push(...followed(call, facts, [...seen, key]));
    else if (fs.existsSync(target)) shells[0] = { ...shells[0], folder: target };
    if (token.op === '(') shells.unshift(shells[0]);
    if (token.op === ')' && shells.length > 1) shells.shift();
    words = [];
  }
  return calls;
}

/** The .env files that a command has dotenv-cli, dotenvx, env-cmd or Node load. The first to set a variable wins. */
export function envFilesOf({ folder, words }: ScriptCall): string[] {
  const [program = '', ...args] = words;
  const isNode = /^(node|tsx)$/.test(program);
  if (!isNode && !/^(dotenvx?|env-cmd)$/.test(program)) return [];
  const end = args.findIndex((word) => /^(--|.*\b(jest|vitest|_?mocha)(\.[cm]?js)?)$/.test(word));
  const own = args.slice(0, end < 0 ? undefined : end).flatMap((word) => word.split('='));
  const option = isNode ? /^--env-file(-if-exists)?$/ : /^(-[ef]|--(env-)?file)$/;
  const named = own.filter((_, at) => option.test(own[at - 1]));
  const files = isNode ? named.toReversed() : named.length > 0 ? named : ['.env'];
  return files.map((file) => path.resolve(folder, file)).filter((file) => fs.existsSync(file));
}

/** The commands of `test` and of each script like it, the plainest first. */
export function testScriptCalls(facts: PackageFacts): ScriptCall[] {
  return Object.keys(facts.json.scripts ?? {})
    .filter((name) => /\btest\b/.test(name))
    .sort((one, other) => one.length - other.length)
    .flatMap((name) => callsOf(facts, name));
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

/** The value of `--config` among a runner's arguments, whose other options are unknown here. */
export function configArgument(args: string[]): string | undefined {
  const options = { config: { type: 'string', short: 'c' } } as const;
  const { config } = parseArgs({ args, options, strict: false }).values;
  // The runners also take `-c=file`.
  return typeof config === 'string' ? config.replace(/^=/, '') : undefined;
}

/** The file that the call gives the program as `--config`, if it exists. */
export function configOption(call: ScriptCall, program: string): string | undefined {
  const named = configArgument(argumentsOf(call, program));
  const file = named && path.resolve(call.folder, named);
  return file && fs.existsSync(file) ? file : undefined;
}
