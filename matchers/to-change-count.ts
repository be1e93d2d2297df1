import { isModel } from '../src/orm/sequelize/records/identity';
import { countRows } from '../src/orm/sequelize/records/rows';
import { verdict, type MatcherResult } from './support/matcher';
import { asAction, wrongKind } from './support/subjects';
import { asConditions, printWhere, whereOf } from './support/where';

export async function toChangeCount(
  subject: unknown,
  model: unknown,
  by?: unknown,
  where: unknown = {},
): Promise<MatcherResult> {
  const action = asAction('toChangeCount', subject);
  if (!isModel(model)) throw wrongKind('toChangeCount', 'a model to count', model);
  if (by !== undefined && !Number.isInteger(by)) {
    throw wrongKind('toChangeCount', 'a whole number as the change', by);
  }

  // A condition on children stands for the rows that have them at that moment, so it is read twice.
  const conditions = await asConditions('toChangeCount', model, where);
  const before = await countRows(model, whereOf(conditions));
  await action();
  const after = await countRows(model, whereOf(await asConditions('toChangeCount', model, where)));
  return verdict(
    by === undefined ? after !== before : after - before === by,
    'the function',
    `change the number of ${model.name} rows${printWhere(conditions)}${by === undefined ? '' : ` by ${by}`}`,
    after === before
      ? `It stayed at ${before}.`
      : `It changed by ${after - before}, from ${before} to ${after}.`,
  );
}
