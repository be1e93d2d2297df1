// A third of a small test file's time is the start of its worker: Node, and then Vitest's modules. So
// the next worker is forked while a file runs. It knows nothing of the project until Vitest takes it.
// This reaches into Vitest's `ForksPoolWorker`; where that is not as in 4 and 5, nothing is done.
import { fork, type ChildProcess } from 'node:child_process';

interface ForksWorker {
  name: string;
  entrypoint: string;
  execArgv: string[];
  /** One object for all of a project's workers in one run. */
  env: NodeJS.ProcessEnv;
  /** `start` forks only if this is not set. */
  _fork?: ChildProcess;
  start(this: ForksWorker): Promise<void>;
}

export interface VitestNode {
  version: string;
  ForksPoolWorker?: { prototype: object };
}

/** With these, the user's code runs or a port opens as soon as there is a process. */
const ACTS_AT_START =
  /(^|\s)(-r|--(require|import|(experimental-)?loader|inspect|env-file|\S*prof))/;
const VITESTS_OWN_PRELOAD = /--require .*?suppress-warnings\.cjs/;

const patched = new WeakSet<object>();

function mayStartEarly({ name, entrypoint, execArgv, env }: ForksWorker): boolean {
  if (name !== 'forks' || !entrypoint || !execArgv || !env || env.NODE_V8_COVERAGE) return false;
  const options = `${execArgv.join(' ').replace(VITESTS_OWN_PRELOAD, '')} ${env.NODE_OPTIONS ?? ''}`;
  return !ACTS_AT_START.test(options);
}

function forkLike({ entrypoint, execArgv, env }: ForksWorker): ChildProcess {
  const child = fork(entrypoint, [], { env, execArgv, stdio: 'pipe', serialization: 'advanced' });
  // One that fails is not connected, and so is never handed over.
  return child.on('error', () => {});
}

/** Keeps one worker ready, from a run's second file on, until the function that it returns is called. */
export function keepSpareWorker({
  version,
  ForksPoolWorker,
}: VitestNode): (() => void) | undefined {
  const methods = ForksPoolWorker?.prototype as ForksWorker | undefined;
  if (!methods?.start || patched.has(methods) || !/^[45]\./.test(version)) return undefined;
  const { start } = methods;
  let lastEnv: object | undefined;
  let spare: ChildProcess | undefined;

  patched.add(methods);
  methods.start = async function () {
    const isAlike = this.env === lastEnv;
    if (isAlike && spare?.connected) this._fork ??= spare;
    const started = start.call(this);
    if (this._fork !== spare) spare?.kill();
    lastEnv = this.env;
    spare = isAlike && mayStartEarly(this) ? forkLike(this) : undefined;
    return started;
  };
  return () => {
    patched.delete(methods);
    methods.start = start;
    spare?.kill();
  };
}
