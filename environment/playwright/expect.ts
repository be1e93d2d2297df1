/* eslint-disable @typescript-eslint/no-namespace */
import { expect as base, type Expect } from '@playwright/test';
import type { MatcherContext } from '../../matchers/support/matcher';
import type { FactoryMatchers, Literal } from '../../matchers/types/signatures';
import { lazyMatchers } from '../lazy-matchers';

declare global {
  namespace PlaywrightTest {
    interface Matchers<R, T = unknown> extends FactoryMatchers<R> {
      readonly '~subject'?: T;
    }
  }
}

type LiteralMatchers<Text> = ReturnType<typeof base<Text>>;
type WithLiterals = <Text extends string>(
  actual: Literal<Text>,
  unused?: null,
) => LiteralMatchers<Text>;

/** Playwright gives a matcher no `equals`. As a property, the comparison is no step of the report. */
function equals(actual: unknown, expected: unknown): boolean {
  const matcher = base.objectContaining({ value: expected });
  return matcher.asymmetricMatch({ value: actual }) as boolean;
}

function adapted(matcher: (...args: unknown[]) => object) {
  return function (this: MatcherContext, ...args: unknown[]): never {
    const result = matcher.apply({ ...this, equals }, args);
    if (!('then' in result)) return result as never;
    // An async matcher starts at its second `then`: the runner's is the first, and the test's the
    // second. After `.resolves` there is only the runner's.
    const chain = this.promise ? (result as Promise<unknown>).then((it) => it) : result;
    // Playwright waits for nothing but an instance of Promise.
    return Object.setPrototypeOf(chain, Promise.prototype) as never;
  };
}

const matchers = Object.entries(lazyMatchers()).map(([name, matcher]) => [name, adapted(matcher)]);

/**
 * Playwright's `expect`, with the matchers.
 *
 * @example
 * await expect('post').toHaveRow({ title: 'First' });
 */
export const expect = base.extend(Object.fromEntries(matchers)) as unknown as WithLiterals & Expect;
