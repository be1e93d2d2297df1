import { findDescription, type ModelDescription, type UniqueKey } from '../../derive/description';
import { kindOfRefusal } from '../../derive/refusal/read';
import { databaseWords } from '../../derive/refusal/words';
import { saveSequences, type Values } from '../../factory';
import type { Model } from '../../factory/adapter';
import { counterAt, moveCounter } from '../../factory/sequence/counters';
import { tableKeysOf } from '../../derive/table/indexes';
import { toolingOf } from '../../orm/orms';
import { subjectOf, type Case } from '../cases';
import type { Advice } from '../report';
import { make, type Trials } from '../trials';

/** For each record of a sample, a column's value as text, or `undefined` if it sets none. */
type Sample = (column: string) => (string | undefined)[];

/** The attributes of a few records in a row. Sequences end where they began, even under `'keep'`. */
async function sample(tried: Case): Promise<Sample> {
  const before = saveSequences();
  const records: Values[] = [];
  while (records.length < 3) records.push((await make('attributesFor', tried)) as Values);
  for (const path of Object.keys(saveSequences())) moveCounter(counterAt(path), before[path] ?? 0);
  const text = (value: unknown) =>
    typeof value === 'object' ? JSON.stringify(value) : String(value);
  return (column) =>
    records.map(({ [column]: value }) =>
      value === undefined || value === null ? undefined : text(value),
    );
}

/** Random, but with far too many possible values for two ever to meet. */
const isVast = (text: string) =>
  /[\da-f]{8}(-[\da-f]{4}){3}-|(?=[a-z_-]*\d)[\w-]{20,}/i.test(text) &&
  !/\d{13}/.test(text.replace(/[\da-f-]{32,}/i, ''));

/** A counter of the project's own: one number in the text goes up by one each time. */
function isCounting(texts: string[]): boolean {
  const numbers = texts.map((text) => (text.match(/\d+/g) ?? []).map(Number));
  return numbers[0].some((first, at) => numbers.every((each, step) => each[at] === first + step));
}

/** What a key's column does from record to record, and from run to run. */
function behaviour(first: Sample, again: Sample, column: string): 'fixed' | 'random' | 'safe' {
  const texts = [...first(column), ...again(column)];
  if (!texts.every((text) => text !== undefined)) return 'safe';
  if (texts.every((text) => text === texts[0])) return 'fixed';
  if (first(column).every((text, at) => text === again(column)[at])) return 'safe';
  return texts.every((text) => isVast(text.slice(0, 300))) || isCounting(texts) ? 'safe' : 'random';
}

/** Whether a second record really is refused. A hook, `toCreate` or a partial index may avert it. */
async function collides(tried: Case): Promise<boolean> {
  await make('create', tried);
  return make('create', tried).then(
    () => false,
    (error) => kindOfRefusal(databaseWords(error) ?? '') === 'unique',
  );
}

function knownKeys(model: ModelDescription): UniqueKey[] {
  const ofTable = tableKeysOf(model)
    .filter(
      ({ attributes, index }) =>
        attributes.length > 0 && attributes.length === index.columns.length,
    )
    .map(({ attributes, where }) => ({ attributes, partial: Boolean(where) }));
  return [...model.uniqueKeys, ...ofTable];
}

function isPartial(model: ModelDescription, key: string[]): boolean {
  const keys = knownKeys(model).filter(
    ({ attributes }) => `${attributes.toSorted()}` === `${key.toSorted()}`,
  );
  return keys.length > 0 && keys.every(({ partial }) => partial);
}

/** Advises against unique keys that a second record will, or may, collide on. */
export class UniqueValues {
  /** Heirs and traits repeat their factory's values, and need not hear of it again. */
  private readonly told = new Set<string>();
  private readonly keysRead = new Map<ModelDescription, string[][] | undefined>();

  constructor(
    private readonly trials: Trials,
    /** False when the strategy is not to touch the database. */
    private readonly saves: boolean,
    /** A fixed value is what such a model is found by. */
    private readonly isOnlySought: (model: Model) => boolean,
  ) {}

  async advise(tried: Case): Promise<Advice[]> {
    const model = findDescription(tried.factory.model);
    if (!model) return [];
    const keys = await this.keysOf(model);
    if (keys.length === 0) return [];
    const samples = await this.trials.tolerantly(tried.label, async () => [
      await sample(tried),
      await sample(tried),
    ]);
    if (!samples) return [];
    const [first, again] = samples;

    const advice: Advice[] = [];
    for (const key of keys) {
      const kinds = key.map((column) => behaviour(first, again, column));
      if (kinds.includes('safe')) continue;
      const random = kinds.includes('random');
      // Whether a partial index binds these rows shows only when two of them meet.
      if (random ? isPartial(model, key) : this.isOnlySought(model.model)) continue;
      const values = key.map((column) => first(column)[0]).join(', ');
      const topic = `${model.name} ${key} ${random || values}`;
      if (this.told.has(topic)) continue;
      if (
        !random &&
        this.saves &&
        !(await this.trials.tolerantly(tried.label, () => collides(tried)))
      )
        continue;
      this.told.add(topic);
      const columns = key.length > 1 ? `${model.name} (${key.join(', ')})` : `${model.name}.${key}`;
      advice.push({
        ...subjectOf(tried),
        kind: random ? 'random-unique' : 'fixed-unique',
        message: random
          ? `${columns} is unique but gets a random value, so a test will fail now and then.`
          : `${columns} is unique but is always "${values.slice(0, 60)}", so a second record is refused.`,
        fix: 'Use sequence((n) => ...).',
      });
    }
    return advice;
  }

  private async keysOf(description: ModelDescription): Promise<string[][]> {
    const { model, name, table, attributes } = description;
    if (!table && this.saves && !this.keysRead.has(description)) {
      const keys = toolingOf(model).readUniqueKeys?.(model, (work) =>
        this.trials.tolerantly(name, work),
      );
      this.keysRead.set(description, await keys);
    }
    const keys = [
      ...knownKeys(description).map((key) => key.attributes),
      ...(this.keysRead.get(description) ?? []),
    ];
    return keys.filter((key) => !key.some((each) => attributes[each].managedAs === 'counter'));
  }
}
