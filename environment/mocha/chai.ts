import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { MatcherResult } from '../../matchers/support/matcher';
import { lazyMatchers } from '../lazy-matchers';

interface Chai {
  Assertion: {
    prototype: object;
    addMethod(name: string, method: (...args: unknown[]) => unknown): void;
  };
  AssertionError: new (message: string, properties: undefined, start: unknown) => Error;
  util: {
    flag(assertion: object, name: string): unknown;
    eql(one: unknown, other: unknown): boolean;
  };
}

function addMatchers({ Assertion, AssertionError, util: { flag, eql } }: Chai): void {
  for (const [name, matcher] of Object.entries(lazyMatchers())) {
    // A plugin of the project's own wins.
    if (Object.hasOwn(Assertion.prototype, name)) continue;
    const check = (assertion: object, subject: unknown, args: unknown[]): Promise<void> | void => {
      const [isNot, note, start] = ['negate', 'message', 'ssfi'].map((key) => flag(assertion, key));
      const judge = ({ pass, message }: MatcherResult): void => {
        if (pass !== Boolean(isNot)) return;
        throw new AssertionError(note ? `${note}: ${message()}` : message(), undefined, start);
      };
      const context = { isNot: Boolean(isNot), equals: eql };
      const result: MatcherResult | Promise<MatcherResult> = matcher.call(
        context,
        subject,
        ...args,
      );
      return 'then' in result ? (result as Promise<MatcherResult>).then(judge) : judge(result);
    };
    Assertion.addMethod(name, function (this: Partial<PromiseLike<unknown>>, ...args) {
      const subject = flag(this, 'object');
      // chai-as-promised serves only the methods that it found, and its chain stands for the subject.
      const checked = flag(this, 'eventually')
        ? Promise.resolve(this.then ? this : subject).then((value) => check(this, value, args))
        : check(this, subject, args);
      // Where it did find ours, the caller gets the assertion in place of this promise.
      if (checked) this.then = checked.then.bind(checked);
      return checked;
    });
  }
}

/** Makes the matchers methods of the project's Chai, if it has one. */
export async function extendChai(root: string): Promise<void> {
  let file: string;
  try {
    file = createRequire(path.join(root, 'package.json')).resolve('chai');
  } catch {
    return;
  }
  // A TypeScript loader may have made a CommonJS copy of the ES module.
  const imported = (await import(pathToFileURL(file).href)) as Chai & { default?: Chai };
  const copies = [require.cache[file]?.exports as Chai | undefined, imported.default ?? imported];
  for (const chai of copies) if (chai) addMatchers(chai);
}
