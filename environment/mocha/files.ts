// Mocha puts all files' suites, tests and hooks under one root. Here each file gets a suite.
import { createRequire } from 'node:module';
import { usesFactories } from '../helper-use';
import { hooksOf } from './mocha-internals';
import {
  HOOK_KINDS,
  type Callback,
  type MochaClass,
  type Node,
  type Runnable,
  type Suite,
} from './tree';

/** The hooks that `given` and its like have added, as opposed to the project's own. */
export const declaredHooks = new WeakSet<Callback>();

function resolveImport(name: string, from: string): string {
  const { resolve } = createRequire(from);
  try {
    return resolve(name);
  } catch {
    // TypeScript's ES modules name each other by the `.js` that they compile to.
    return resolve(name.replace(/js$/, 'ts'));
  }
}

export function hasUseForFactories(file: string, setupFiles: string[] = []): Promise<boolean> {
  return usesFactories(file, setupFiles, resolveImport);
}

/** Notes which file declared each hook of the root suite. Mocha itself does not. */
export function watchRootHooks(root: Suite): Map<Runnable, string | undefined> {
  const files = new Map<Runnable, string | undefined>();
  const note = (file?: string): void => {
    for (const hook of HOOK_KINDS.flatMap((kind) => hooksOf(root, kind))) {
      if (!files.has(hook)) files.set(hook, file);
    }
  };
  root.on('pre-require', () => note());
  root.on('post-require', (_context, file) => note(file));
  return files;
}

function moveFrom<Item extends Node>(
  from: Item[],
  to: Item[],
  parent: Suite,
  isOwn: (item: Item) => boolean,
): void {
  for (const item of from.splice(0)) {
    (isOwn(item) ? to : from).push(item);
    if (isOwn(item)) item.parent = parent;
  }
}

/**
 * Gives each file that has tests an untitled suite, and returns those. A file that uses factories
 * takes its top-level hooks with it, so that their rows are its own. Those of any other file stay at
 * the root, where an existing suite may rely on them.
 */
export async function groupByFile(
  Mocha: MochaClass,
  root: Suite,
  fileOfHook: Map<Runnable, string | undefined>,
): Promise<Suite[]> {
  const files = new Set([...root.tests, ...root.suites].map(({ file }) => file));
  const loose = root.suites.splice(0);
  for (const file of files) {
    // As a root, it adds nothing to the full titles, which `--grep` and the reporters go by.
    const suite = Object.assign(Mocha.Suite.create(root, ''), { file, root: true });
    moveFrom(root.tests, suite.tests, suite, (test) => test.file === file);
    moveFrom(loose, suite.suites, suite, (inner) => inner.file === file);
    if (!file || ![...fileOfHook.values()].includes(file)) continue;
    const takesAll = await hasUseForFactories(file);
    const isOwn = (hook: Runnable) =>
      fileOfHook.get(hook) === file && (takesAll || declaredHooks.has(hook.fn!));
    for (const kind of HOOK_KINDS)
      moveFrom(hooksOf(root, kind), hooksOf(suite, kind), suite, isOwn);
  }
  return root.suites;
}
