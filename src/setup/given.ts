import { build, buildStubbed, create } from '../api/helpers';
import type { Scope } from '../scope/scope';
import type { Arguments, Checked, Handle, Made, Reference } from '../typing';
import { CallSite } from './call-site';
import { collectingRunner, runningScope } from './declaring';
import { handleFor, type Declaration } from './handle';
import { makeNow, recipeOf, type Recipe } from './recipe';
import { refreshDefaults } from './use-default';

/** Takes the arguments of `create`, or a function, and returns a handle to the value. */
export type Declare = <Ref extends Reference | (() => unknown)>(
  factory: Checked<Ref>,
  ...traitsThenOverrides: Arguments<Ref>
) => Handle<
  Ref extends Reference ? Made<Ref> : Ref extends () => infer Value ? Awaited<Value> : never
>;

type DeclareLazily = <Ref extends Reference>(
  factory: Checked<Ref>,
  ...traitsThenOverrides: Arguments<Ref>
) => Handle<Made<Ref>>;

interface Given extends Declare {
  /**
   * Declares an unsaved record, built when a test first reads it.
   *
   * @example
   * const post = given.build('post', { title: '' });
   */
  build: DeclareLazily;
  /**
   * Declares a record that only looks saved, built when a test first reads it.
   *
   * @example
   * const author = given.stubbed('user', 'admin');
   */
  stubbed: DeclareLazily;
}

export const NOT_MADE_YET =
  'was read before it was made. Declarations and hooks run from top to bottom: declare it above ' +
  'whatever reads it, and read it only inside its own describe block.';
export const FAILED = 'has no value, because it could not be made.';

function eagerly(...args: unknown[]): Handle<unknown> {
  const recipe = recipeOf('given', create, args, new CallSite(eagerly));
  const runner = collectingRunner(recipe.label, recipe.site, 'Or call `await create(...)` here.');
  const values = new WeakMap<Scope, unknown>();
  const failed = new WeakSet<Scope>();
  const declaration: Declaration = {
    ...recipe,
    read: (scope) => values.get(scope),
    whyMissing(scope) {
      if (values.has(scope)) return undefined;
      if (scope.kind === 'test') return failed.has(scope) ? FAILED : NOT_MADE_YET;
      return 'is made for each test, so beforeAll, afterAll and givenOnce cannot read it. Declare it with givenOnce.';
    },
  };
  runner.beforeEach(async () => {
    const scope = runningScope()!;
    const value = await makeNow(recipe).catch((error: unknown) => {
      failed.add(scope);
      throw error;
    });
    values.set(scope, value);
    if (scope.state === 'open') refreshDefaults(declaration);
  });
  return handleFor(declaration);
}

function lazily(recipe: Recipe, instead: string): Handle<unknown> {
  collectingRunner(recipe.label, recipe.site, `Or call \`${instead}(...)\` here.`);
  const values = new WeakMap<Scope, unknown>();
  let building = false;
  return handleFor({
    ...recipe,
    whyMissing: () => (building ? 'needs its own value in order to be built.' : undefined),
    read(scope) {
      if (values.has(scope)) return values.get(scope);
      building = true;
      try {
        values.set(scope, recipe.make());
      } catch (error) {
        throw recipe.failure(error);
      } finally {
        building = false;
      }
      return values.get(scope);
    },
  });
}

function built(...args: unknown[]): Handle<unknown> {
  return lazily(recipeOf('given.build', build, args, new CallSite(built)), 'build');
}

function stubbed(...args: unknown[]): Handle<unknown> {
  const recipe = recipeOf('given.stubbed', buildStubbed, args, new CallSite(stubbed));
  return lazily(recipe, 'buildStubbed');
}

/**
 * Declares a value that is made before each test of the enclosing block. It takes the arguments
 * of `create`, or a function.
 *
 * @example
 * const author = given('user', 'admin');
 * const posts = given(() => createList('post', 3, { author }));
 * test('has posts', () => expect(posts()[0].authorId).toBe(author().id));
 */
export const given = Object.assign(eagerly, { build: built, stubbed }) as unknown as Given;
