import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Inputs } from './messages';

// These differ from one shell or worker to the next and configure no database.
const VOLATILE =
  /^(_$|npm_|JEST_WORKER_ID$|VITEST_|FACTORY_JEST_(RUN|PREPARE|PROFILE)$|(OLD)?PWD$|INIT_CWD$|SHLVL$|PATH$|TERM|COLOR|(FORCE|NO)_COLOR$|COLUMNS$|LINES$)/;

type Method = (...args: unknown[]) => unknown;

/**
 * Notes what the project reads while it is prepared: modules, other files (.env, SQL), folders (a
 * models index lists its own) and environment variables. The cache holds while none of them changes.
 */
export class InputTracker {
  private readonly modules = new Set<string>();
  private readonly paths = new Set<string>();
  private readonly variables = new Set<string>();
  private muted = 0;

  /** `process` is the one that project code sees, which under Jest is a copy. */
  start(process: NodeJS.Process): void {
    const readers = [
      [fs, ['readFileSync', 'readFile', 'readdirSync', 'readdir', 'createReadStream']],
      [fs.promises, ['readFile', 'readdir']],
    ] as unknown as [Record<string, Method>, string[]][];
    for (const [owner, names] of readers) {
      for (const name of names) {
        const read = owner[name];
        owner[name] = (...args) => {
          this.notePath(args[0]);
          return read.apply(owner, args);
        };
      }
    }
    syncBuiltinESMExports();
    process.env = new Proxy(process.env, {
      get: (env, name) => {
        if (typeof name === 'string' && this.muted === 0) this.variables.add(name);
        return Reflect.get(env, name);
      },
      set: (env, name, value) => Reflect.set(env, name, value),
    });
  }

  /** Runs `work` unobserved. A compiler reads the whole project, tests included. */
  mute<Result>(work: () => Result): Result {
    const unmute = (): number => this.muted--;
    this.muted++;
    let result: Result | undefined;
    try {
      return (result = work());
    } finally {
      if (result instanceof Promise) result.then(unmute, unmute);
      else unmute();
    }
  }

  noteModule(file: string): void {
    if (path.isAbsolute(file) && !isDependency(file)) this.modules.add(path.resolve(file));
  }

  loadedModules(): string[] {
    return [...this.modules];
  }

  inputs(): Inputs {
    return {
      paths: [...new Set([...this.modules, ...this.paths])],
      variables: [...this.variables].filter((name) => !VOLATILE.test(name)),
    };
  }

  private notePath(target: unknown): void {
    if (this.muted > 0) return;
    const file = target instanceof URL ? fileURLToPath(target) : target;
    if (typeof file === 'string' && !isDependency(file)) this.paths.add(path.resolve(file));
  }
}

function isDependency(file: string): boolean {
  return file.split(/[\\/]/).includes('node_modules');
}
