import { isModel } from '../src/sequelize/records/identity';
import { countRows } from '../src/sequelize/records/rows';
import { verdict, type MatcherResult } from './support/matcher';
import { asAction, wrongKind } from './support/subjects';

export async function toChangeCount(
  subject: unknown,
  model: unknown,
  by?: unknown,
): Promise<MatcherResult> {
  const action = asAction('toChangeCount', subject);
  if (!isModel(model)) throw wrongKind('toChangeCount', 'a model to count', model);
  if (by !== undefined && !Number.isInteger(by)) {
    throw wrongKind('toChangeCount', 'a whole number as the change', by);
  }

  const before = await countRows(model);
  await action();
  const after = await countRows(model);
  return verdict(
    by === undefined ? after !== before : after - before === by,
    'the function',
    `change the number of ${model.name} rows${by === undefined ? '' : ` by ${by}`}`,
    after === before
      ? `It stayed at ${before}.`
      : `It changed by ${after - before}, from ${before} to ${after}.`,
  );
}
