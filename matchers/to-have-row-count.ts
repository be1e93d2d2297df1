import { unrecorded } from '../src/debug/history';
import { countRows } from '../src/orm/sequelize/records/rows';
import { verdict, type MatcherContext, type MatcherResult } from './support/matcher';
import { matchingRows, nearestRows } from './support/nearest-rows';
import { plural } from './support/print';
import { asModel, wrongKind } from './support/subjects';
import { asConditions, printWhere, whereOf } from './support/where';

const MATCHER = 'toHaveRowCount';

export function toHaveRowCount(
  this: MatcherContext,
  subject: unknown,
  expected: unknown,
  where: unknown = {},
): Promise<MatcherResult> {
  return unrecorded(async () => {
    const model = asModel(MATCHER, subject);
    if (typeof expected !== 'number' || !Number.isInteger(expected) || expected < 0) {
      throw wrongKind(MATCHER, 'a whole number from 0 as the count', expected);
    }
    const conditions = await asConditions(MATCHER, model, where);
    const count = await countRows(model, whereOf(conditions));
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
