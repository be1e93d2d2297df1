// Where a test file's loading goes. V8's sampling profiler is asked, since it sees every runner's
// loader alike, and ES modules too.
import type { Profiler, Session } from 'node:inspector';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { OWN_MODULES, THE_RUNNER, type Timing } from '../recording';

const PACKAGE = /^.*[\\/]node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/;
const RUNNER = /^(jest|jest-.*|expect|@jest\/.*|vitest|vite|@vitest\/.*|mocha|factory-jest)$/;
const TRANSFORMER = /^(babel-jest|ts-jest|@swc\/jest|esbuild-jest)$/;
const OUR_FILES = path.join(__dirname, '..', '..', '..') + path.sep;
/** Stands for the runner while it evaluates a module of its own, whose dependencies are its own too. */
const RUNNERS_MODULE = '';
const SESSION = Symbol.for('factory-jest.inspector');

/** Whose code a frame is. Node's own belongs to nobody. */
function authorOf(url: string): string | undefined {
  const file = url.startsWith('file:///') ? fileURLToPath(url) : url;
  if (!path.isAbsolute(file)) return undefined;
  const name = PACKAGE.exec(file)?.[1].replace('\\', '/');
  if (name) return RUNNER.test(name) ? THE_RUNNER : name;
  return file.startsWith(OUR_FILES) ? THE_RUNNER : OWN_MODULES;
}

/**
 * A package is charged with all that it loads and calls, until the project's own code runs again. A
 * loader's helpers are not charged: a package counts once it is evaluated, or the project calls it.
 */
function ownerOf({ callFrame }: Profiler.ProfileNode, owner: string, caller?: string): string {
  const author = authorOf(callFrame.url);
  if (author === OWN_MODULES) return author;
  if (!author || (owner !== OWN_MODULES && owner !== THE_RUNNER)) return owner;
  const isEvaluated =
    callFrame.lineNumber <= 0 && /^(Object\.<anonymous>)?$/.test(callFrame.functionName);
  if (author === THE_RUNNER) return isEvaluated ? RUNNERS_MODULE : owner;
  return isEvaluated || caller === OWN_MODULES || TRANSFORMER.test(author) ? author : owner;
}

export function timeByPackage({
  nodes,
  samples = [],
  timeDeltas = [],
}: Profiler.Profile): Timing[] {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const owners = new Map<number, string>();
  const visit = (node: Profiler.ProfileNode, above: string, caller?: string): void => {
    const owner = ownerOf(node, above, caller);
    owners.set(node.id, owner);
    const author = authorOf(node.callFrame.url) ?? caller;
    for (const id of node.children ?? []) visit(byId.get(id) as typeof node, owner, author);
  };
  visit(nodes[0], THE_RUNNER);

  const times = new Map<string, number>();
  samples.forEach((id, at) => {
    const owner = owners.get(id) || THE_RUNNER;
    // A sample lasts until the next. The time before the first is the profiler's own start.
    times.set(owner, (times.get(owner) ?? 0) + Math.max(timeDeltas[at + 1] ?? 0, 0) / 1000);
  });
  return [...times].map(([name, time]) => ({ name, count: 1, time }));
}

/** One for the thread, and never closed: that would end V8's coverage too. */
function session(): Session {
  const inspector = require('node:inspector') as typeof import('node:inspector');
  if (!(SESSION in inspector)) {
    const value = new inspector.Session();
    value.connect();
    value.post('Profiler.enable');
    Object.defineProperty(inspector, SESSION, { value });
  }
  return Reflect.get(inspector, SESSION) as Session;
}

/** Returns the step that ends the sampling. */
export function sampleLoading(): () => Timing[] {
  if (!process.features.inspector) return () => [];
  session().post('Profiler.start');
  return () => {
    let timings: Timing[] = [];
    // In the same thread, the answer comes at once.
    session().post('Profiler.stop', (error, result) => {
      if (!error) timings = timeByPackage(result.profile);
    });
    return timings;
  };
}
