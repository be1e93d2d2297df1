// Each `:memory:` instance is a database of its own, and its settings do not tell it from another.
// So it is known by the files whose code made it, which are the same in each process and each time
// that they load, and by how many instances that code has made since it loaded.
import { fileURLToPath } from 'node:url';
import type { Sequelize } from 'sequelize';
import { copies, knownTargets } from '../../../database/template/copies';
import { moduleGeneration } from '../../../support/module-generation';
import { realmState } from '../../../support/realm-state';
import { FILE_IN_STACK } from './login';

/** `load` is what differs when a module is evaluated again: a count of resets, a class or a module. */
interface Made {
  load: unknown[];
  count: number;
}

const made = realmState('memory-instances', () => new Map<string, Made>());
const isLibrary = (frame: string): boolean => /[\\/]node_modules[\\/]|[( ]node:/.test(frame);

/** The project's files that are calling the constructor, innermost first, up to a library's. */
function callersOf(sequelize: Sequelize): string[] {
  const { stackTraceLimit } = Error;
  const holder = { stack: '' };
  Error.stackTraceLimit = 30;
  Error.captureStackTrace(holder, sequelize.constructor);
  Error.stackTraceLimit = stackTraceLimit;

  const files = new Set<string>();
  for (const frame of String(holder.stack).split('\n')) {
    const [file] = frame.match(FILE_IN_STACK) ?? [];
    if (isLibrary(frame) && files.size > 0) break;
    if (file && !isLibrary(frame)) files.add(file.startsWith('file:') ? fileURLToPath(file) : file);
  }
  return [...files];
}

/** Gives `Target.instance` for an instance that is being constructed. */
export function memoryInstanceOf(sequelize: Sequelize): string {
  const files = callersOf(sequelize);
  const load = [
    moduleGeneration(),
    sequelize.constructor,
    ...files.map((file) => require.cache?.[file]),
  ];
  const last = made.get(files.join());
  const count = last?.load.every((part, at) => part === load[at]) ? last.count + 1 : 1;
  made.set(files.join(), { load, count });
  const instance = [count, ...files].join('\n');

  // An instance that is made at its first use has other callers in each test file.
  const startOf = (name = ''): string => name.split('\n', 2).join();
  const alike = knownTargets().filter((known) => startOf(known.instance) === startOf(instance));
  const isUnused = alike.length === 1 && !copies.some(({ target }) => target === alike[0]);
  return isUnused ? alike[0].instance! : instance;
}
