import { unrecorded } from '../src/debug/history';
import { countRows } from '../src/orm/sequelize/records/rows';
import { verdict, type MatcherContext, type MatcherResult } from './support/matcher';
import { matchingRows, nearestRows } from './support/nearest-rows';
import { asModel } from './support/subjects';
import { asConditions, printWhere, whereOf } from './support/where';

export function toHaveRow(
  this: MatcherContext,
  subject: unknown,
  where: unknown,
): Promise<MatcherResult> {
  return unrecorded(async () => {
    const model = asModel('toHaveRow', subject);
    const conditions = await asConditions('toHaveRow', model, where);
    const count = await countRows(model, whereOf(conditions));
    const pass = count > 0;
    let details: string[] = [];
    if (pass && this.isNot) details = await matchingRows(model, conditions, count);
    if (!pass && !this.isNot) details = await nearestRows(model, conditions);
    return verdict(pass, model.name, `have a row${printWhere(conditions)}`, details);
  });
}
