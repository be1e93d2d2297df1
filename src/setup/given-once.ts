import { create } from '../api/helpers';
import { CallSite } from './call-site';
import { collectingRunner, runningScope } from './declaring';
import { FAILED, NOT_MADE_YET, type Declare } from './given';
import { handleFor } from './handle';
import { makeNow, recipeOf } from './recipe';
import { isShared, sealInherited, share, sharedValue } from './shared-values';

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
  const recipe = recipeOf('givenOnce', create, args, new CallSite(once));
  const runner = collectingRunner(recipe.label, recipe.site, 'Or call `await create(...)` here.');
  const key = Symbol(recipe.label);
  let failed = false;

  runner.beforeAll(async () => {
    const block = runningScope()!;
    const value = await makeNow(recipe).catch((error: unknown) => {
      failed = true;
      throw error;
    });
    share(block, key, value);
  });
  // A hook may have kept a reference to the original, through which the first test could change it.
  runner.beforeEach(() => void sealInherited(runningScope()!));

  return handleFor({
    ...recipe,
    read: (scope) => sharedValue(scope, key),
    whyMissing(scope) {
      if (isShared(scope, key)) return undefined;
      return failed ? FAILED : NOT_MADE_YET;
    },
  });
} as unknown as Declare;
