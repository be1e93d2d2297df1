/** The part of a matcher's `this` that Jest and Vitest share. */
export interface MatcherContext {
  isNot?: boolean;
  /** `'resolves'` or `'rejects'` when the matcher follows one of those. */
  promise?: string;
  /** Vitest's `expect.soft`. */
  soft?: boolean;
  equals(actual: unknown, expected: unknown): boolean;
}

/** It holds text alone: a runner sends the result between processes, which a record cannot cross. */
export interface MatcherResult {
  pass: boolean;
  message(): string;
}

export type Matcher<Result extends MatcherResult | Promise<MatcherResult>> = (
  this: MatcherContext,
  subject: unknown,
  ...args: unknown[]
) => Result;

/** `expected` continues "Expected <subject> [not] to". `details` say what was found instead. */
export function verdict(
  pass: boolean,
  subject: string,
  expected: string,
  details: string | readonly string[] = [],
): MatcherResult {
  const head = `Expected ${subject} ${pass ? 'not ' : ''}to ${expected}.`;
  const lines = [details].flat().flatMap((detail) => detail.split('\n'));
  return { pass, message: () => [head, ...lines.map((line) => `  ${line}`)].join('\n') };
}
