// Works out an expression for one row, to choose values before any SQL is sent. The database has
// the last word: whatever is not certain here comes out unknown, and an unknown check is let pass.
import { types } from 'node:util';
import { SOME, UNKNOWN, type Expression } from './expression';
import { functions } from './functions';
import { compare, patternOf, textOf } from './values';

export interface Row {
  valueOf(column: string): unknown;
  /** Whether text is compared without regard to case. */
  caseless: boolean;
  /** Whether LIKE is, at least. */
  caselessLike: boolean;
}

type Truth = boolean | null | typeof UNKNOWN;

export const isKnown = (value: unknown): boolean => value !== SOME && value !== UNKNOWN;

export const comparisons: Record<string, (order: number) => boolean> = {
  '=': (order) => order === 0,
  '<>': (order) => order !== 0,
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

export const isMatch = (name: string): boolean => /^(i?like|i?regexp|regexp_like|glob)$/.test(name);

export function matcherOf(name: string, pattern: unknown, row: Row): RegExp | undefined {
  try {
    const caseless = name === 'like' ? row.caselessLike : row.caseless;
    return patternOf(name.replace('regexp_like', 'regexp'), textOf(pattern), caseless);
  } catch {
    return undefined;
  }
}

function truthOf(value: unknown): Truth {
  if (!isKnown(value)) return UNKNOWN;
  return value === null ? null : Boolean(Number(value));
}

/** OR where `decisive` is true, and AND where it is false. */
function joined(values: unknown[], decisive: boolean): Truth {
  const truths = values.map(truthOf);
  for (const outcome of [decisive, UNKNOWN, null] as const) {
    if (truths.includes(outcome)) return outcome;
  }
  return !decisive;
}

/** What gives null for a null argument. */
function strict(name: string, args: unknown[], row: Row): unknown {
  const [left, right, flags] = args;
  const isFamiliar = functions.has(name) || Object.hasOwn(comparisons, name) || isMatch(name);
  if (!isFamiliar) return UNKNOWN;
  if (args.includes(null)) return null;
  if (name === 'cast' && left === SOME) return SOME;
  if (!args.every(isKnown)) return UNKNOWN;
  if (isMatch(name)) {
    const rules = flags === undefined ? row : { ...row, caseless: /i/.test(String(flags)) };
    return matcherOf(name, right, rules)?.test(textOf(left)) ?? UNKNOWN;
  }
  const work = functions.get(name);
  const result = work ? work(...args) : compare(left, right, row.caseless);
  if (Number.isNaN(types.isDate(result) ? result.getTime() : result)) return UNKNOWN;
  return work ? result : comparisons[name](result as number);
}

function apply(name: string, args: unknown[], row: Row): unknown {
  const [first, second, third] = args;
  switch (name) {
    case 'and':
    case 'or':
      return joined(args, name === 'or');
    case 'xor':
      return strict('<>', args.map(truthOf), row);
    case 'not':
      return strict('=', [truthOf(first), false], row);
    case '<=>':
      if (args.includes(UNKNOWN)) return UNKNOWN;
      return args.includes(null) ? first === second : strict('=', args, row);
    case 'any':
    case 'all': {
      if (!Array.isArray(third)) return UNKNOWN;
      const each = third.map((item) => strict(String(first), [second, item], row));
      return joined(each, name === 'any');
    }
    case 'array':
      return args;
    case 'if':
    case 'iif':
      return truthOf(first) === UNKNOWN ? UNKNOWN : truthOf(first) ? second : third;
    case 'coalesce':
    case 'ifnull':
      return args.find((value) => value !== null) ?? null;
    case 'nullif':
      return apply('if', [strict('=', args, row), null, first], row);
    case 'isnull':
      return apply('<=>', [first, null], row);
    case 'num_nulls':
    case 'num_nonnulls':
      if (args.includes(UNKNOWN)) return UNKNOWN;
      return args.filter((value) => (value === null) === (name === 'num_nulls')).length;
    default:
      return strict(name, args, row);
  }
}

export function evaluate(expression: Expression, row: Row): unknown {
  if ('value' in expression) return expression.value;
  if ('column' in expression) return row.valueOf(expression.column);
  const args = expression.args.map((each) => evaluate(each, row));
  return apply(expression.call, args, row);
}

export function truth(condition: Expression, row: Row): Truth {
  return truthOf(evaluate(condition, row));
}
