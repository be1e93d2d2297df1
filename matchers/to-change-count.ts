import { verdict, type MatcherResult } from './support/matcher';
import { asModel, countRows } from './support/model-subject';
import { asAction, wrongKind } from './support/subjects';
import { asConditions, printWhere } from './support/where';

export async function toChangeCount(
  subject: unknown,
  counted: unknown,
  by?: unknown,
  where: unknown = {},
): Promise<MatcherResult> {
  const action = asAction('toChangeCount', subject);
  const rows = asModel('toChangeCount', counted, 'a model to count');
  const { model } = rows;
  if (by !== undefined && !Number.isInteger(by)) {
    throw wrongKind('toChangeCount', 'a whole number as the change', by);
  }

  // A condition on children stands for the rows that have them at that moment, so it is read twice.
  const conditions = await asConditions('toChangeCount', rows, where);
  const before = await countRows(model, conditions);
  await action();
  const after = await countRows(model, await asConditions('toChangeCount', rows, where));
  return verdict(
    by === undefined ? after !== before : after - before === by,
    'the function',
    `change the number of ${model.name} rows${printWhere(conditions)}${by === undefined ? '' : ` by ${by}`}`,
    after === before
      ? `It stayed at ${before}.`
      : `It changed by ${after - before}, from ${before} to ${after}.`,
  );
}
