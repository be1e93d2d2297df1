import { unrecorded } from '../src/debug/history';
import { verdict, type MatcherContext, type MatcherResult } from './support/matcher';
import { asModel, countRows } from './support/model-subject';
import { matchingRows, nearestRows } from './support/nearest-rows';
import { plural } from './support/print';
import { wrongKind } from './support/subjects';
import { asConditions, printWhere } from './support/where';

const MATCHER = 'toHaveRowCount';

export function toHaveRowCount(
  this: MatcherContext,
  subject: unknown,
  expected: unknown,
  where: unknown = {},
): Promise<MatcherResult> {
  return unrecorded(async () => {
    const rows = asModel(MATCHER, subject, 'a model or a scope as its subject');
    const { model } = rows;
    if (typeof expected !== 'number' || !Number.isInteger(expected) || expected < 0) {
      throw wrongKind(MATCHER, 'a whole number from 0 as the count', expected);
    }
    const conditions = await asConditions(MATCHER, rows, where);
    const count = await countRows(model, conditions);
    const pass = count === expected;
    let details: string[] = [];
    if (pass === Boolean(this.isNot) && count > 0) {
      details = [`It has ${count}:`, ...(await matchingRows(model, conditions, count))];
    }
    if (!pass && !this.isNot && count === 0) details = await nearestRows(model, conditions);
    const claim = `have ${plural(expected, 'row')}${printWhere(conditions)}`;
    return verdict(pass, model.name, claim, details);
  });
}
