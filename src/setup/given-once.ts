import { create } from '../api/helpers';
import { loadDefinitions } from '../factory/definition/registry';
import { watchRecords } from '../factory/records';
import type { Scope } from '../scope/scope';
import type { GivenOnce } from '../typing';
import { CallSite } from './call-site';
import { collectingRunner, runningScope } from './declaring';
import { deepCopy, isUncopyableRecord } from './deep-copy';
import { FAILED, NOT_MADE_YET } from './given';
import { handleFor } from './handle';
import { Recipe } from './recipe';
import { SetupError } from './setup-error';
import { sealInherited, share, sharedValue } from './shared-values';

/** The instances and functions in `value`, which every test will share. */
function holdersIn(value: unknown, { label, site }: Recipe): object[] {
  const holders: object[] = [];
  deepCopy({ value }, { onShared: (shared) => holders.push(shared) });
  const record = holders.find(isUncopyableRecord);
  if (!record) return holders;
  const message =
    `${label} cannot give each test its own ${record.constructor.name}, because private fields ` +
    'cannot be copied. Declare it with given.';
  throw site.blame(new SetupError(message));
}

async function makeAndShare(recipe: Recipe, block: Scope, key: symbol): Promise<void> {
  const made: object[] = [];
  // The models have to be there before their records can be watched for.
  loadDefinitions();
  const stopWatching = watchRecords((record) => made.push(record));
  const value = await recipe.makeAsync().finally(stopWatching);
  share(block, key, value, { holders: holdersIn(value, recipe), made });
}

/**
 * Declares a value that is made once for the enclosing block. It takes the arguments of `create`,
 * or a function. Each test gets a pristine copy, without a query.
 *
 * @example
 * const account = givenOnce('account');
 * test('closes', async () => void (await account().update({ open: false })));
 * test('is open', () => expect(account().open).toBe(true));
 */
export const givenOnce = function once(...args: unknown[]) {
  const recipe = new Recipe('givenOnce', create, args, new CallSite(once));
  const { label, site } = recipe;
  const runner = collectingRunner(label, site, 'Or call `await create(...)` here.');
  const key = Symbol(label);
  let madeIn: Scope | undefined;
  let failed = false;

  runner.beforeAll(async () => {
    const block = runningScope()!;
    await makeAndShare(recipe, block, key).catch((error: unknown) => {
      failed = true;
      throw error;
    });
    madeIn = block;
  });
  // A hook may have kept a reference to the original, through which the first test could change it.
  runner.beforeEach(() => void sealInherited(runningScope()!));

  return handleFor({
    label,
    site,
    read: (scope) => sharedValue(scope, key),
    whyMissing(scope) {
      if (madeIn && (scope === madeIn || scope.isInside(madeIn))) return undefined;
      return failed ? FAILED : NOT_MADE_YET;
    },
    override(_args, caller) {
      const message =
        `${label} cannot be overridden: it is saved once, before any inner block begins, and other ` +
        'rows may point at it by then. Declare it with given.';
      throw caller.blame(new SetupError(message), site);
    },
  });
} as unknown as GivenOnce;
