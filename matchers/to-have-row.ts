import { unrecorded } from '../src/debug/history';
import { verdict, type MatcherContext, type MatcherResult } from './support/matcher';
import { asModel, countRows } from './support/model-subject';
import { matchingRows, nearestRows } from './support/nearest-rows';
import { asConditions, printWhere } from './support/where';

export function toHaveRow(
  this: MatcherContext,
  subject: unknown,
  where: unknown,
): Promise<MatcherResult> {
  return unrecorded(async () => {
    const rows = asModel('toHaveRow', subject, 'a model or a scope as its subject');
    const { model } = rows;
    const conditions = await asConditions('toHaveRow', rows, where);
    const count = await countRows(model, conditions);
    const pass = count > 0;
    let details: string[] = [];
    if (pass && this.isNot) details = await matchingRows(model, conditions, count);
    if (!pass && !this.isNot) details = await nearestRows(model, conditions);
    return verdict(pass, model.name, `have a row${printWhere(conditions)}`, details);
  });
}
