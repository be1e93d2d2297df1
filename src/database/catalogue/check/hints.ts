// Where to look for a value that meets a condition. A hint may be wrong: each value is then tried.
import { types } from 'node:util';
import { comparisons, evaluate, isKnown, isMatch, matcherOf, type Row } from './evaluate';
import { call, reads, type Expression } from './expression';
import { functions } from './functions';
import { DAY } from './values';

export type Hint =
  | { kind: 'value' | 'min' | 'max'; value: unknown }
  | { kind: 'minLength' | 'maxLength' | 'multipleOf'; value: number }
  | { kind: 'pattern'; value: RegExp }
  | { kind: 'contains'; value: string }
  | { kind: 'upper' | 'lower' | 'json' };

/** Each item is one way to meet the condition, with the hints that go together in it. */
export type Ways = Hint[][];

export const MOST_WAYS = 64;
const anyValue: Ways = [[]];
const opposite: Record<string, string> = {
  ...{ '=': '<>', '<>': '=', '<': '>=' },
  ...{ '<=': '>', '>': '<=', '>=': '<' },
};
const mirrored = (sign: string): string =>
  sign === '<>' ? sign : sign.replace(/[<>]/, (one) => (one === '<' ? '>' : '<'));
const inverse: Record<string, string> = { '+': '-', '-': '+', '*': '/', '/': '*' };

/** For a function that counts time, the moment at which it reaches a limit. */
const moments: Record<string, (limit: number, sign: string) => number> = {
  julianday: (limit) => (limit - 2_440_587.5) * DAY,
  to_days: (limit) => (limit - 719_528) * DAY,
  unix_timestamp: (limit) => limit * 1000,
  year: (limit, sign) => Date.UTC(limit + Number(sign === '>' || sign === '<='), 0),
};

export function together(all: Ways[]): Ways {
  return all.reduce(
    (ways, more) =>
      ways.flatMap((way) => more.map((other) => [...way, ...other])).slice(0, MOST_WAYS),
    anyValue,
  );
}

const isCondition = (name: string): boolean =>
  /^(not|and|x?or|<=>|any|all|isnull|num_n.*)$/.test(name) ||
  Object.hasOwn(comparisons, name) ||
  isMatch(name);

function bounds(sign: string, value: unknown): Hint[] {
  if (sign === '=') return [{ kind: 'value', value }];
  return sign === '<>' ? [] : [{ kind: sign[0] === '<' ? 'max' : 'min', value }];
}

function lengths(sign: string, length: number): Hint[] {
  const hints: Hint[] = [];
  if (sign[0] !== '<') hints.push({ kind: 'minLength', value: length + Number(sign === '>') });
  if (/^(<|<=|=)$/.test(sign)) {
    hints.push({ kind: 'maxLength', value: length - Number(sign === '<') });
  }
  return hints;
}

/** For `side sign limit`, where only the side reads the column: undoes the side step by step. */
function solve(side: Expression, sign: string, limit: unknown, column: string, row: Row): Hint[] {
  if (!isKnown(limit) || limit === null) return [];
  if (!('call' in side)) return bounds(sign, limit);
  const { call: name, args } = side;
  // The limit of a condition is true or false, which says nothing of the column's own value.
  if (isCondition(name)) return [];
  const at = args.findIndex((each) => reads(each, column));
  const other = args[1 - at] && evaluate(args[1 - at], row);
  const further = (nextSign: string, next: unknown): Hint[] =>
    solve(args[at], nextSign, next, column, row);
  if (/length$/.test(name)) return lengths(sign, Number(limit));
  if (/^(instr|strpos|locate)$/.test(name)) return [{ kind: 'contains', value: String(other) }];
  if (name === '%' || name === 'mod') return [{ kind: 'multipleOf', value: Number(other) }];
  if (Object.hasOwn(moments, name))
    return further(sign, new Date(moments[name](Number(limit), sign)));
  if (name === 'left' || (name.startsWith('substr') && other === 1)) {
    return [{ kind: 'contains', value: String(limit) }];
  }
  if (!Object.hasOwn(inverse, name)) return further(sign, limit);
  if (!isKnown(other) || other === null) return [];
  const isTaken = at === 1 && (name === '-' || name === '/');
  const next = isTaken
    ? functions.get(name)?.(other, limit)
    : functions.get(inverse[name])?.(limit, other);
  // Sums of decimals are exact in SQL.
  const exact = typeof next === 'number' ? Number(next.toPrecision(14)) : next;
  if (types.isDate(exact) && Number.isNaN(exact.getTime())) return [];
  return further(isTaken ? mirrored(sign) : sign, exact);
}

function ofComparison(sign: string, args: Expression[], column: string, row: Row): Hint[] {
  const [left, right] = args;
  if (!reads(left, column)) return solve(right, mirrored(sign), evaluate(left, row), column, row);
  if (!reads(right, column)) return solve(left, sign, evaluate(right, row), column, row);
  const text = JSON.stringify(args);
  if (/"call":"(upper|ucase)"/.test(text)) return [{ kind: 'upper' }];
  return /"call":"(lower|lcase)"/.test(text) ? [{ kind: 'lower' }] : [];
}

/** The ways for `column` to make the condition come out as `wanted`, the rest of the row staying. */
export function waysToMeet(condition: Expression, column: string, row: Row, wanted = true): Ways {
  if (!('call' in condition) || !reads(condition, column)) return anyValue;
  const { call: name, args } = condition;
  const within = (part: Expression, want = wanted): Ways => waysToMeet(part, column, row, want);
  const join = (parts: Ways[], all: boolean): Ways => (all ? together(parts) : parts.flat());
  if (name === 'not') return within(args[0], !wanted);
  if (name === 'and' || name === 'or') {
    return join(
      args.map((part) => within(part)),
      (name === 'and') === wanted,
    );
  }
  if (name === 'any' || name === 'all') {
    const [sign, , list] = args.map((each) => evaluate(each, row));
    if (!Array.isArray(list)) return anyValue;
    const parts = list.map((value) => within(call(String(sign), args[1], { value })));
    return join(parts, (name === 'all') === wanted);
  }
  if (name === 'json_valid') return [[{ kind: 'json' }]];
  if (isMatch(name)) {
    const value = matcherOf(name, evaluate(args[1], row), row);
    return value && wanted ? [[{ kind: 'pattern', value }]] : anyValue;
  }
  const sign = name === '<=>' ? '=' : name;
  const direct = Object.hasOwn(comparisons, sign)
    ? ofComparison(wanted ? sign : opposite[sign], args, column, row)
    : [];
  // Conditions may themselves be compared or added up, or stand in a CASE.
  const inner = args.flatMap((part) => [...within(part, true), ...within(part, false)]);
  return [direct, ...inner.filter((way) => way.length > 0)].slice(0, MOST_WAYS);
}
