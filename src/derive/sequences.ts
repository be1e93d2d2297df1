import { makeSequence, type Sequence } from '../factory';
import { counterAt, moveCounter } from '../factory/sequence/counters';
import { ColumnValues } from './column-values';
import type { ModelDescription } from './description';
import { noValueFits } from './errors';
import { converted, type RequiredColumn } from './requirements';
import { keysOn } from './table/indexes';

/** One counter for the column, whichever factory fills it and however often the model is made. */
export function derivedSequence(
  model: ModelDescription,
  name: string,
  at: (n: number) => unknown,
): Sequence {
  const sequence = makeSequence([at]);
  sequence.counter = counterAt(`(derived) ${model.name}.${name}`);
  return sequence;
}

/** The column's values, less those that seeded rows hold. */
export function sequenceOf(
  model: ModelDescription,
  column: Pick<RequiredColumn, 'name' | 'rules' | 'counts' | 'valueAt'>,
): Sequence {
  const { name, counts, valueAt } = column;
  const [key] = counts ? keysOn(model, name).filter(({ hasRows }) => hasRows) : [];
  const sequence = derivedSequence(model, name, (first) => {
    let n = first;
    const last = first + (key?.index.rows?.length ?? 0);
    while (n < last && key.isSeeded({ [name]: valueAt(n) })) n++;
    if (n > first) moveCounter(sequence.counter, sequence.counter.position + n - first);
    const value = valueAt(n);
    if (value === undefined) throw noValueFits(model, column);
    return value;
  });
  return sequence;
}

/** Where the keys that we choose for a counted column start. */
const ABOVE_COUNTER = 1_000_000;

/** Values for a key that the record would otherwise leave null, or get only when it is saved. */
export function keySequenceOf(model: ModelDescription, name: string): Sequence {
  const { series, rules, type } = new ColumnValues(model, name, true);
  const filledBy = model.table?.columnOf(name)?.filledBy ?? model.attributes[name].managedAs;
  const isCounted = filledBy === 'counter' && type.kind === 'number';
  // Downwards, since some databases go on counting from the highest key.
  const highest = isCounted ? Math.min(ABOVE_COUNTER, Math.floor(type.max / 2)) : undefined;
  const valueAt = (n: number): unknown =>
    converted(model, name, highest === undefined ? series.at(n - 1) : highest + 1 - n);
  return sequenceOf(model, { name, rules, counts: true, valueAt });
}
