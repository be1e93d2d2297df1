// Has each child process and worker thread load preload.ts first. Any program may start Node in
// its turn, as a shell or npm does, so every process gets the two variables that say so.
import childProcess from 'node:child_process';
import { syncBuiltinESMExports } from 'node:module';
import { fileURLToPath } from 'node:url';
import threads from 'node:worker_threads';
import { withoutFlags } from '../../../support/node-flags';
import { fs, path, randomBytes } from '../../builtins';
import { currentOwner } from '../../drivers/owner';
import { hookState } from '../hook-state';
import type { Inheritance } from '../redirector';
import type { Command, Handed, Variables } from './programs';

export const VARIABLE = 'FACTORY_JEST_PARENT';
const preloadFile = (): string => require.resolve('./preload');
/** It is put before the child's own options, with nothing between, so it can be taken out again. */
export const preloadOption = (): string => `--require ${JSON.stringify(preloadFile())} `;

/** What a child is sent. It also says what to put back. */
export interface Bequest extends Inheritance {
  hadOptions?: boolean;
  execArgv?: string[];
  standIns?: Handed['standIns'];
  /** The file that a Node process makes once it has put those back. */
  receipt?: string;
}

type Method = (...args: unknown[]) => unknown;

/** `NODE_OPTIONS=--inspect node app.js` would drop the preload, so the assignment is given it too. */
function keepingPreload(script: string): string {
  if (process.platform === 'win32') return script;
  const quoted = `'${preloadOption().replaceAll("'", `'\\''`)}'`;
  return script.replace(
    /\\[^]|'[^']*'|"(?:[^"\\]|\\[^])*"|((?=NODE_OPTIONS=)(?<=(?:^|[;&|(\n])\s*(?:(?:export|env|\w+=\S*)\s+){0,20})NODE_OPTIONS=)/g,
    (match, assignment?: string) => (assignment ? assignment + quoted : match),
  );
}

/** Which word of a command is a script, if the program is a shell. */
function scriptIn(file: string, words: string[]): number | undefined {
  const flag = /(^|\/)(ba|da|z|k)?sh$/.test(file)
    ? words.findIndex((it) => /^-\w*c$/.test(it))
    : -1;
  return flag < 0 ? undefined : flag + 1;
}

/** What a child is really started with. Call `ended` with whether it succeeded. */
function prepare(file: string, command: Command, inheritance: Inheritance) {
  const redirector = hookState.redirector!;
  const isNode = command.script === undefined && /^node(\.exe)?$/.test(path.basename(file));
  const { words, env, standIns, isDenied }: Command & Partial<Handed> = isNode
    ? command
    : (require('./programs') as typeof import('./programs')).handOver(command, redirector);
  const receipt = standIns?.length
    ? path.join(inheritance.mailbox, randomBytes(6).toString('hex'))
    : undefined;
  const hadOptions = env.NODE_OPTIONS !== undefined;
  const bequest: Bequest = { ...inheritance, standIns, receipt, hadOptions };
  const NODE_OPTIONS = preloadOption() + (env.NODE_OPTIONS ?? '');
  return {
    words: words.map((word, at) => (at === command.script ? keepingPreload(word) : word)),
    env: { ...env, NODE_OPTIONS, [VARIABLE]: JSON.stringify(bequest) },
    ended(hasSucceeded: boolean): void {
      if (hasSucceeded || !receipt || fs.existsSync(receipt)) return;
      const [program] = command.words[command.script ?? 0].trim().split(/\s/, 1);
      redirector.noteFailedProgram?.(program, isDenied!);
    },
  };
}

const folderOf = (cwd: unknown): string =>
  cwd instanceof URL ? fileURLToPath(cwd) : path.resolve(String(cwd ?? ''));

let additions: Partial<Inheritance> = {};

/** Has the children that `begin` starts, before it returns, inherit that as well. */
export function startChildrenWith<Result>(more: Partial<Inheritance>, begin: () => Result): Result {
  additions = more;
  try {
    return begin();
  } finally {
    additions = {};
  }
}

function start<Result>(blocks: boolean, proceed: (inheritance?: Inheritance) => Result): Result {
  const { redirector } = hookState;
  const isOurs = currentOwner() === 'admin';
  if (!redirector || isOurs) return proceed();
  return redirector.startChild(blocks, (given) => proceed(given && { ...given, ...additions }));
}

/** `spawn`, `exec`, `execFile` and `fork` all end here, with the environment as a list. */
function hookSpawn(): void {
  type Options = { file: string; args: string[]; envPairs?: string[]; cwd?: unknown };
  const prototype = childProcess.ChildProcess.prototype as unknown as { spawn: Method };
  const original = prototype.spawn;
  prototype.spawn = function spawn(this: childProcess.ChildProcess, given) {
    return start(false, (inheritance) => {
      if (!inheritance) return original.call(this, given);
      const { file, args, envPairs = [], cwd } = given as Options;
      const env = Object.fromEntries(envPairs.map((pair) => pair.split(/=([^]*)/, 2)));
      const command = { words: args, script: scriptIn(file, args), env, cwd: folderOf(cwd) };
      const child = prepare(file, command, inheritance);
      this.once('exit', (code) => child.ended(!code));
      const pairs = Object.entries(child.env).map((pair) => pair.join('='));
      return original.call(this, { ...(given as Options), args: child.words, envPairs: pairs });
    });
  };
}

function hookSynchronous(name: 'spawnSync' | 'execSync' | 'execFileSync'): void {
  type Options = { env?: Variables; shell?: unknown; cwd?: unknown };
  const apply: ProxyHandler<Method>['apply'] = (original, self, given) =>
    start(true, (inheritance) => {
      const takesList = name !== 'execSync' && (Array.isArray(given[1]) || given[1] == null);
      const [file, options] = [given[0] as string, (given[takesList ? 2 : 1] ?? {}) as Options];
      if (!inheritance || typeof file !== 'string' || typeof options !== 'object') {
        return original.apply(self, given);
      }
      const env: Variables = {};
      const inherited = options.env || process.env;
      // Node takes inherited properties too.
      for (const key in inherited) if (inherited[key] !== undefined) env[key] = `${inherited[key]}`;
      const list = [file, ...((takesList && given[1]) || [])].map(String);
      const isScript = name === 'execSync' || options.shell;
      const words = isScript ? [list.join(' ')] : list;
      const script = isScript ? 0 : scriptIn(file, words);
      const child = prepare(file, { words, script, env, cwd: folderOf(options.cwd) }, inheritance);
      const [first, ...rest] = child.words;
      const changed = [...(name === 'execSync' ? [] : [rest]), { ...options, env: child.env }];
      let hasSucceeded = false;
      try {
        const result = original.call(self, first, ...changed);
        hasSucceeded = name !== 'spawnSync' || !(result as { status: number | null }).status;
        return result;
      } finally {
        child.ended(hasSucceeded);
      }
    });
  Reflect.set(childProcess, name, new Proxy(childProcess[name] as Method, { apply }));
}

function hookWorkers(): void {
  const construct: ProxyHandler<typeof threads.Worker>['construct'] = (Worker, args, newTarget) =>
    start(false, (inheritance) => {
      const options = (args[1] ?? {}) as threads.WorkerOptions;
      const execArgv = options.execArgv ?? process.execArgv;
      if (!inheritance || !Array.isArray(execArgv))
        return Reflect.construct(Worker, args, newTarget);
      const launch = (flags: string[]): object => {
        const preloading = { ...options, execArgv: ['--require', preloadFile(), ...flags] };
        return Reflect.construct(Worker, [args[0], preloading], newTarget);
      };
      threads.setEnvironmentData(VARIABLE, { ...inheritance, execArgv } satisfies Bequest);
      try {
        return launch(execArgv);
      } catch (error) {
        const { code, message } = error as NodeJS.ErrnoException;
        if (options.execArgv || code !== 'ERR_WORKER_INVALID_EXEC_ARGV') throw error;
        // Flags of the whole process may be inherited, but not given. They hold for it anyway.
        const refused = message.split(/[:,] /);
        return launch(withoutFlags(execArgv, (flag) => refused.includes(flag)));
      } finally {
        threads.setEnvironmentData(VARIABLE, undefined as never);
      }
    }) as object;
  Reflect.set(threads, 'Worker', new Proxy(threads.Worker, { construct }));
}

export function hookChildren(): void {
  hookSpawn();
  for (const name of ['spawnSync', 'execSync', 'execFileSync'] as const) hookSynchronous(name);
  hookWorkers();
  syncBuiltinESMExports();
}
