/** A condition or a value in SQL. Operators are calls too, under one name for all spellings. */
export type Expression =
  { value: unknown } | { column: string } | { call: string; args: Expression[] };

export const call = (name: string, ...args: Expression[]): Expression => ({ call: name, args });

/** Stands for a value that is not null, and of which no more is known. */
export const SOME: unique symbol = Symbol.for('factory-jest.some-value');

/** Stands for any value, null included. */
export const UNKNOWN: unique symbol = Symbol.for('factory-jest.unknown-value');

/** The difference of two moments, or an `interval`. */
export class Duration {
  constructor(readonly milliseconds: number) {}
}

export function reads(expression: Expression, column: string): boolean {
  if ('column' in expression) return expression.column === column;
  return 'args' in expression && expression.args.some((each) => reads(each, column));
}
