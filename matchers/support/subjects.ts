import { types } from 'node:util';
import { quietBeforeEnd } from '../../src/database/work/under-way';
import { isModelSubject, isRecord, keyOf, storedModelOf } from '../../src/factory/records';
import { isPlainObject } from '../../src/factory/values';
import { originScope } from '../../src/scope/stack';
import { declarationOf } from '../../src/setup/handle';
import { didYouMean } from '../../src/support/suggest';
import type { Matcher, MatcherResult } from './matcher';
import { MatcherError } from './matcher-error';
import { plural, printValue } from './print';

/** The error for a subject or argument of the wrong kind. */
export function wrongKind(
  matcher: string,
  needs: string,
  value: unknown,
  advice = '',
): MatcherError {
  const handle = declarationOf(value);
  const received = handle ? `the handle of ${handle.label}` : printValue(value);
  let hint = handle ? ' Call the handle to get its value.' : advice;
  if (types.isPromise(value) && !needs.startsWith('a function')) hint = ' Await it first.';
  return new MatcherError(`${matcher} needs ${needs}, but received ${received}.${hint}`);
}

const UNKNOWN_MODEL =
  " For a plain row that no factory made, name the factory: await expect('post').toHaveRow({ id }).";

export function asRecord(matcher: string, value: unknown, role = 'as its subject'): object {
  if (isRecord(value)) return value;
  throw wrongKind(
    matcher,
    `a record ${role}`,
    value,
    isPlainObject(value) && !isModelSubject(value) ? UNKNOWN_MODEL : '',
  );
}

/** The result runs the function, and waits also for the statements that it leaves under way. */
export function asAction(matcher: string, value: unknown): () => Promise<void> {
  // Calling a generator runs none of it, and nor does calling a handle whose value is there already.
  const runsNothing =
    types.isGeneratorFunction(value) || (declarationOf(value) && !declarationOf(value)?.isAwaited);
  if (typeof value !== 'function' || isModelSubject(value) || runsNothing) {
    throw wrongKind(matcher, 'a function to run, as in expect(() => signUp())', value);
  }
  return async () => {
    await value();
    const scope = originScope();
    if (scope) await quietBeforeEnd(scope);
  };
}

/** `name`, if it is among `known`. `kind` says what those are: `'attribute'`. */
export function asName(
  matcher: string,
  name: unknown,
  { model, kind, known }: { model: { name: string }; kind: string; known: readonly string[] },
): string {
  if (typeof name !== 'string') throw wrongKind(matcher, `the name of an ${kind}`, name);
  if (known.includes(name)) return name;
  const advice = didYouMean(name, known) || ` It has: ${known.join(', ') || 'none'}.`;
  throw new MatcherError(`${matcher}: ${model.name} has no ${kind} "${name}".${advice}`);
}

/** An options object with no key but `known`: a misspelt one would silently check nothing. */
export function asOptions<Key extends string>(
  matcher: string,
  value: unknown,
  known: readonly Key[],
): { [Name in Key]?: unknown } {
  if (value === undefined) return {};
  if (!isPlainObject(value)) {
    throw wrongKind(matcher, `options like { ${known.join(', ')} }`, value);
  }
  const stray = Object.keys(value).find((key) => !known.includes(key as Key));
  if (stray === undefined) return value as { [Name in Key]?: unknown };
  const advice = didYouMean(stray, known) || ` It takes: ${known.join(', ')}.`;
  throw new MatcherError(`${matcher} has no option "${stray}".${advice}`);
}

/** A saved record whose row can be looked up. */
export function asFindable(matcher: string, record: object): object {
  const model = storedModelOf(record);
  const isNew = model.stateOf(record) === 'new';
  if (!isNew && keyOf(record)) return record;
  const lack = isNew ? 'is not saved' : 'has no primary key, or was loaded without it';
  throw new MatcherError(`${matcher} cannot find the row: this ${model.name} ${lack}.`);
}

/** Makes a matcher refuse more than `most` arguments, which it would otherwise drop unseen. */
export function taking<Result extends MatcherResult | Promise<MatcherResult>>(
  most: number,
  name: string,
  matcher: Matcher<Result>,
): Matcher<Result> {
  return function (subject, ...args) {
    const extra = args.slice(most).find((argument) => argument !== undefined);
    if (extra === undefined) return matcher.call(this, subject, ...args);
    const takes = most === 0 ? 'no argument' : `${plural(most, 'argument')} at most`;
    throw new MatcherError(`${name} takes ${takes}, and has no use for ${printValue(extra)}.`);
  };
}
