// Playwright tells a fixture of no `describe`, and of no hook's place. So in a worker, a block that
// needs a scope gets two hooks of ours as it is declared. The main process is left alone: there,
// more hooks would change how tests are spread, and a wrapper would hide a block's line.
import type { test as base } from '@playwright/test';
import { setRunner, type BlockMark } from '../../src/setup/runner';
import { traced } from '../test-file';
import { handoverFile } from './handover';
import { currentWorker } from './worker';

type Test = typeof base;
type Declare = (...args: unknown[]) => unknown;

const isWorker = process.env.TEST_WORKER_INDEX !== undefined && handoverFile() !== undefined;
let hooks: Pick<Test, 'beforeAll' | 'afterAll'>;

/** Has a scope last from here to the end of the block that is being declared. */
function declareScope(mark?: BlockMark): void {
  const block = { mark };
  hooks.beforeAll('factory-jest: begin', ({ baseURL, storageState }, info) => {
    const { scopes, contexts } = currentWorker();
    contexts.defaults = { baseURL, storageState };
    return scopes.enterBlock(block, info);
  });
  hooks.afterAll('factory-jest: end', () => currentWorker().scopes.endBlock(block));
}

function wrap<Owner extends object>(
  owner: Owner,
  name: keyof Owner,
  around: (declare: Declare, args: unknown[]) => unknown,
): void {
  const apply: ProxyHandler<Declare>['apply'] = (declare, _self, args) => around(declare, args);
  owner[name] = new Proxy(owner[name] as Declare, { apply }) as never;
}

function declareSerial(declare: Declare, args: unknown[]): unknown {
  const body = args.at(-1) as () => void;
  return declare(...args.slice(0, -1), () => (declareScope('keepsRows'), body()));
}

/** Playwright sets a worker's fixture up inside the first test that asks for it, and keeps it. */
function lastingForWorker(name: string, definition: unknown): unknown {
  const [provide, options] = Array.isArray(definition) ? definition : [];
  if (typeof provide !== 'function' || options?.scope !== 'worker') return definition;
  const lasting = async (needs: object, use: Declare, info: object): Promise<void> => {
    const stepBack = await currentWorker().scopes.stepOut(name);
    let steppedBack: Promise<void> | undefined;
    const useInside = async (value: unknown) => (await (steppedBack = stepBack()), use(value));
    try {
      await provide(needs, useInside, info);
    } finally {
      if (!steppedBack) await stepBack();
    }
  };
  // Playwright reads its needs off this text.
  return [Object.assign(lasting, { toString: () => String(provide) }), options];
}

export function watchDeclarations<Watched extends object>(watched: Watched): Watched {
  if (!isWorker) return watched;
  const test = watched as Test;
  for (const kind of ['beforeAll', 'afterAll'] as const)
    wrap(test, kind, (declare, args) => (declareScope(), declare(...args)));
  wrap(test.describe.serial, 'only', declareSerial);
  wrap(test.describe, 'serial', declareSerial);
  wrap(test.describe, 'configure', (declare, [options]) => {
    if ((options as { mode?: string })?.mode === 'serial') declareScope('keepsRows');
    return declare(options);
  });
  wrap(test, 'extend', (extend, [fixtures]) => {
    const own = Object.entries(fixtures as object).map(([name, definition]) => [
      name,
      lastingForWorker(name, definition),
    ]);
    return watchDeclarations(extend({ ...(fixtures as object), ...Object.fromEntries(own) })!);
  });
  return watched;
}

/** Gives `given` and its like Playwright's hooks, and watches what is merged with our `test`. */
export function declareThrough(test: Test): void {
  hooks = { beforeAll: test.beforeAll, afterAll: test.afterAll };
  watchDeclarations(test);
  const hook = (work: () => unknown) => async () => void (await traced(work)());
  setRunner({
    isCollecting() {
      try {
        return !test.info();
      } catch {
        return true;
      }
    },
    beforeAll: (work) => test.beforeAll(hook(work)),
    beforeEach: (work) => test.beforeEach(hook(work)),
    mark(mark) {
      if (isWorker) declareScope(mark);
      else if (mark === 'keepsRows') test.describe.configure({ mode: 'default' });
    },
  });
}
