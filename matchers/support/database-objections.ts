// What the database has against a record: found by trying to save it, inside a probe.
import { descriptionOf, type ModelDescription } from '../../src/derive/description';
import { readRefusal } from '../../src/derive/refusal/read';
import { driverErrorIn } from '../../src/derive/refusal/words';
import type { Objection } from '../../src/factory/model-records';
import { isRecord, storedModelOf, storedRow } from '../../src/factory/records';
import { attributeOf, attributesOf, parentsOf } from './attributes';
import { checkNames, Constraints } from './constraints';
import { isFault, isOutage, wordsIn } from './objections';
import { asFindable } from './subjects';

export interface Answer {
  /** Against the attribute or check that was asked about. */
  own: Objection[];
  other: Objection[];
  /** A refusal that may or may not be about it. */
  doubt?: unknown;
}

class ParentRefused {
  constructor(
    readonly association: string,
    readonly cause: unknown,
  ) {}
}

const causeOf = (error: unknown): unknown =>
  error instanceof ParentRefused ? causeOf(error.cause) : error;

/** Saves the row and the unsaved parents that it points at, but none of its children. */
async function saveRow(record: object, seen = new Set<object>()): Promise<void> {
  seen.add(record);
  const model = storedModelOf(record);
  for (const { name } of parentsOf(model)) {
    const parent = model.attached(record, name);
    if (!isRecord(parent) || storedModelOf(parent).stateOf(parent) !== 'new' || seen.has(parent))
      continue;
    await saveRow(parent, seen).catch((cause: unknown) => {
      throw new ParentRefused(name, cause);
    });
    for (const [own, theirs] of model.records.keysOf(name)) {
      model.records.put(record, own, storedModelOf(parent).get(parent, theirs));
    }
  }
  await model.records.save(record, 'validators');
}

/** Nothing for a record that cannot be tried: a stub, or one whose row is gone. */
async function trySaving(
  matcher: string,
  record: object,
): Promise<{ refusal?: unknown } | undefined> {
  const state = storedModelOf(record).stateOf(record);
  if (state === 'stub') return undefined;
  if (state === 'saved' && !(await storedRow(asFindable(matcher, record)))) return undefined;
  try {
    await saveRow(record);
    return {};
  } catch (refusal) {
    if (isOutage(causeOf(refusal))) throw causeOf(refusal);
    return { refusal };
  }
}

/** Whether the database names another table, which a trigger has written to. */
function isOfAnotherTable({ tableName }: ModelDescription, error: unknown, words: string): boolean {
  const { table, table_name: alias } = Object(driverErrorIn(error));
  const listed = /^(?:UNIQUE|NOT NULL) constraint failed: (?!index ')(.*)/.exec(words)?.[1];
  const named = table ?? alias ?? tableName;
  return (
    named !== tableName || listed?.toLowerCase().startsWith(`${tableName.toLowerCase()}.`) === false
  );
}

/** The attributes whose columns stand in quotes, as in a trigger's own message. */
function quotedIn({ attributes }: ModelDescription, words: string): string[] {
  // MySQL also quotes a value, and after REFERENCES the columns of the parent.
  const own = words
    .split(/^Duplicate entry| REFERENCES /m, 1)[0]
    .split(' for column ')
    .at(-1)!;
  return Object.keys(attributes).filter((name) => {
    const { column } = attributes[name];
    return column && ['"', "'", '`'].some((quote) => own.includes(quote + column + quote));
  });
}

/** What the error itself lays to attributes and checks. */
function saidIn(record: object, error: unknown): Objection[] {
  if (error === undefined || error instanceof ParentRefused) return [];
  const model = storedModelOf(record);
  const own = model.records.objectionsIn?.(error);
  if (own) return own;
  const description = descriptionOf(model.model);
  const refusal = readRefusal(description, error);
  if (!refusal || isFault(error) || isOfAnotherTable(description, error, refusal.words)) return [];
  const { kind, condition } = refusal;
  const words = wordsIn(error)!;
  const attributes =
    condition || refusal.attributes.length > 0 ? refusal.attributes : quotedIn(description, words);
  // Each database has its own words for a duplicate, and a test should not depend on them.
  const messageFor = (name: string): string =>
    kind === 'unique' ? `${attributeOf(model, name)!.column} must be unique: ${words}` : words;
  return [...attributes, ...(condition ? [condition.check.name] : [])].map((attribute) => ({
    attribute,
    message: messageFor(attribute),
  }));
}

/** Why a constraint on the attribute or of this name is not met, by asking about each. */
async function lookedUp(
  record: object,
  name: string,
): Promise<{ message?: string; doubt?: string }> {
  const model = storedModelOf(record);
  const constraints = new Constraints(record);
  const column = attributeOf(model, name)?.column;
  if (column) {
    const misfit = await constraints.misfit(name);
    if (misfit) return { message: misfit };
    if (await constraints.isDuplicate(name)) {
      return { message: model.records.duplicateMessage?.(name) ?? `${column} must be unique` };
    }
    // A stub's parents have no rows either.
    if (model.stateOf(record) !== 'stub' && (await constraints.isDangling(name))) {
      return { message: `${column} violates a foreign key constraint` };
    }
  }
  let doubt: string | undefined;
  for (const check of constraints.checksOn(name)) {
    const fails = await constraints.fails(check);
    if (fails) return { message: `CHECK constraint ${check.name} failed: ${check.sql}` };
    if (fails === undefined) doubt = `CHECK (${check.sql}) reads what only a save would fill in.`;
  }
  return { doubt };
}

/** Whether the cause of a refusal is known. One that was not laid to an attribute is then another's. */
async function isExplained(record: object, error: unknown): Promise<boolean> {
  if (error instanceof ParentRefused || saidIn(record, error).length > 0) return true;
  const model = storedModelOf(record);
  if (model.records.objectionsIn?.(error)) return false;
  const kind = readRefusal(descriptionOf(model.model), error)?.kind;
  if (kind === 'unique' || kind === 'foreignKey') return true;
  const constraints = new Constraints(record);
  for (const name of Object.keys(attributesOf(model))) {
    if (await constraints.misfit(name)) return true;
  }
  return false;
}

function objectionsIn(record: object, error: unknown): Objection[] {
  const own = storedModelOf(record).records.objectionsIn?.(error);
  if (own?.length && wordsIn(error) === undefined) return own;
  const message =
    error instanceof ParentRefused
      ? `Its ${error.association} cannot be saved.`
      : (wordsIn(error) ?? String(Object(error).message ?? error));
  return [{ attribute: undefined, message }];
}

/**
 * Tells whether `record` is refused for `name`, an attribute or a check. A database stops at its
 * first objection, so when that is about something else, or the record cannot be tried, the
 * constraints on `name` are looked up one by one. `isInvalid` says that the model has objected to
 * other attributes, which then explains any refusal.
 */
export async function objectionsAbout(
  matcher: string,
  record: object,
  name: string,
  isInvalid: boolean,
): Promise<Answer> {
  const trial = await trySaving(matcher, record);
  if (trial && !('refusal' in trial)) return { own: [], other: [] };
  const refusal = trial?.refusal;
  const said = saidIn(record, refusal).filter(({ attribute }) => attribute === name);
  if (said.length > 0) return { own: said, other: [] };
  const { message, doubt } = await lookedUp(record, name);
  if (message !== undefined) return { own: [{ attribute: name, message }], other: [] };
  if (!trial) return { own: [], other: [], doubt };
  const isKnown = isInvalid || (await isExplained(record, refusal));
  return {
    own: [],
    other: objectionsIn(record, refusal),
    doubt: doubt ?? (isKnown ? undefined : refusal),
  };
}

/** The validation of a record whose ORM has none. */
export async function allObjections(
  matcher: string,
  record: object,
): Promise<Omit<Answer, 'other'>> {
  const model = storedModelOf(record);
  const trial = await trySaving(matcher, record);
  if (trial) {
    if (!('refusal' in trial)) return { own: [] };
    if (isFault(causeOf(trial.refusal))) return { own: [], doubt: causeOf(trial.refusal) };
    const said = saidIn(record, trial.refusal).filter(({ attribute }) =>
      attributeOf(model, attribute!),
    );
    return { own: said.length > 0 ? said : objectionsIn(record, trial.refusal) };
  }
  let doubt: unknown;
  for (const name of [...Object.keys(attributesOf(model)), ...checkNames(model)]) {
    const found = await lookedUp(record, name);
    if (found.message !== undefined) return { own: [{ attribute: name, message: found.message }] };
    doubt ??= found.doubt;
  }
  return { own: [], doubt };
}
