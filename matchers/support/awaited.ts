import { originScope, runAs } from '../../src/scope/stack';
import { CallSite } from '../../src/setup/call-site';
import { runningScope } from '../../src/setup/declaring';
import type { Matcher, MatcherContext, MatcherResult } from './matcher';
import { MatcherError } from './matcher-error';

type Handler = ((value: never) => unknown) | null | undefined;
type Chain = Promise<unknown>;

/**
 * A runner chains its own steps to a matcher's promise before it hands the promise to the test:
 * `.then().catch()` in Jest, `.then()` in Vitest and `.then().then()` under `expect.soft`.
 * Whatever is chained after those is the test waiting.
 */
function watched(start: () => Chain, runnerSteps: { then: number; catch: number }): Chain {
  let started: Chain | undefined;
  const begin = () => (started ??= start());
  const chain = (method: 'then' | 'catch', step: (promise: Chain) => Chain) => {
    if (runnerSteps[method] === 0) return step(begin());
    return watched(() => step(begin()), { ...runnerSteps, [method]: runnerSteps[method] - 1 });
  };
  return {
    then: (fulfil: Handler, reject: Handler) =>
      chain('then', (promise) => promise.then(fulfil as () => unknown, reject as () => unknown)),
    catch: (reject: Handler) => chain('catch', (promise) => promise.catch(reject as () => unknown)),
    finally: (step) => begin().finally(step),
    [Symbol.toStringTag]: 'Promise',
  } as Chain;
}

/** Vitest makes its error in a callback, whose stack has no line of the test. */
function blamingFirstStep(promise: Chain, site: CallSite): Chain {
  const then = promise.then.bind(promise);
  promise.then = ((judge: (result: unknown) => unknown, reject: Handler) =>
    then(
      (result) => {
        try {
          return judge(result);
        } catch (error) {
          throw site.blame(error as Error);
        }
      },
      reject as () => unknown,
    )) as Chain['then'];
  return promise;
}

/**
 * Makes an async matcher fail its test when nobody waits for it. It starts only once it is waited
 * for, so a forgotten one cannot roll back the test's own rows or run on into the next test.
 */
export function awaited(
  name: string,
  matcher: Matcher<Promise<MatcherResult>>,
): Matcher<Promise<MatcherResult>> {
  return function mustBeAwaited(this: MatcherContext, ...args) {
    const scope = runningScope();
    if (!scope) return matcher.apply(this, args);

    const site = new CallSite(mustBeAwaited);
    const origin = originScope();
    const call = `expect(...)${this.promise ? `.${this.promise}` : ''}${this.isNot ? '.not' : ''}`;
    const forgotten = () =>
      site.blame(new MatcherError(`${name} was not awaited. Write: await ${call}.${name}(...)`));
    let waitedFor = false;
    scope.onLeave(() => waitedFor || scope.fail(forgotten()));

    const start = async () => {
      // After `.resolves` it is the runner that waits, so only ending in time shows that the test did.
      waitedFor = !this.promise;
      try {
        return await runAs(origin, () => matcher.apply(this, args));
      } catch (error) {
        throw error instanceof MatcherError ? site.blame(error) : error;
      } finally {
        // Cut off by the end of its test, it has no verdict, and a rejection would fail another test.
        if (!waitedFor && scope.isEnding) await new Promise(() => {});
        waitedFor = true;
      }
    };
    const runnerSteps = { then: this.soft ? 2 : 1, catch: 1 };
    return blamingFirstStep(watched(start, runnerSteps), site) as Promise<MatcherResult>;
  };
}
