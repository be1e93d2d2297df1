import type { Model, UniqueConstraintError } from 'sequelize';
import { databaseWords, failedCheck, isOwn } from '../database-words';
import { saveAlone, storedColumns, type AnyModel } from '../internals';
import { isStub } from '../stub';
import { checksOn, failsCheck, isDangling, isDuplicate, misfitInColumn } from './constraints';
import { modelOf } from './identity';
import { attachedParent, belongsTosOf } from './parents';
import { isOutage, isValidationError, objectionsIn, type Objection } from './validation';

/** What the database has against a record. */
export interface Answer {
  /** Against the attribute or check that was asked about. */
  own: Objection[];
  other: Objection[];
  /** A refusal that may or may not be about it. */
  doubt?: unknown;
}

type DatabaseFailure = Error & { parent: Error } & Partial<UniqueConstraintError>;

function isDatabaseFailure(error: unknown): error is DatabaseFailure {
  const { name, parent } = (error ?? {}) as Partial<DatabaseFailure>;
  return Boolean(name?.startsWith('Sequelize') && parent);
}

function mentions(text: string, column: string): boolean {
  return text.split(/[^\p{L}\p{N}_$]+/u).includes(column);
}

/** Saves the row and the unsaved parents that it points at, but none of its children. */
async function saveRow(record: Model, seen = new Set<Model>()): Promise<void> {
  seen.add(record);
  for (const belongsTo of belongsTosOf(modelOf(record))) {
    const parent = attachedParent(record, belongsTo);
    if (!parent?.isNewRecord || seen.has(parent)) continue;
    await saveRow(parent, seen).catch((cause: unknown) => {
      throw new ParentRefused(belongsTo.as, cause);
    });
    record.setDataValue(belongsTo.foreignKey, parent.getDataValue(belongsTo.targetKey));
  }
  await saveAlone(record, { validate: false });
}

class ParentRefused {
  constructor(
    readonly association: string,
    readonly cause: unknown,
  ) {}
}

/** What the error itself says of this attribute or check. Sequelize reports columns, not attributes. */
function saidOf(model: AnyModel, error: unknown, name: string): string[] {
  if (isValidationError(error)) {
    return objectionsIn(error).flatMap(({ attribute, message }) =>
      attribute === name ? [message] : [],
    );
  }
  if (!isDatabaseFailure(error) || !isOwn(model, error)) return [];
  const words = databaseWords(error) ?? '';
  const failed = failedCheck(model, error);
  if (failed) return failed.check.name === name || failed.attributes.includes(name) ? [words] : [];
  const column = storedColumns(model)[name]?.field;
  if (column === undefined) return [];
  const items = (error.errors ?? []).filter(({ path }) => path && mentions(path, column));
  if (items.length > 0) return items.map(({ message }) => message);
  // MySQL quotes a duplicate's value, and after REFERENCES the columns of the parent.
  const [own] = words.split(/^Duplicate entry| REFERENCES /m, 1);
  const quoted = ['"', "'", '`'].some((quote) => own.includes(quote + column + quote));
  return quoted || own.endsWith(`.${column}`) ? [words] : [];
}

/** Why a constraint on the attribute is not met, by asking about each. */
async function lookedUp(record: Model, attribute: string): Promise<string | undefined> {
  const column = storedColumns(modelOf(record))[attribute];
  if (!column) return undefined;
  const { field, unique } = column;
  if (await isDuplicate(record, attribute)) {
    return (typeof unique === 'object' && unique.msg) || `${field} must be unique`;
  }
  // A stub's parents have no rows either.
  if (!isStub(record) && (await isDangling(record, attribute))) {
    return `${field} violates a foreign key constraint`;
  }
  return misfitInColumn(record, attribute);
}

/** Whether the cause of a refusal is known. One that was not laid to an attribute is then another's. */
function isAboutAnother(record: Model, error: unknown): boolean {
  const model = modelOf(record);
  if (error instanceof ParentRefused || isValidationError(error)) return true;
  if (!isDatabaseFailure(error) || !isOwn(model, error)) return false;
  if (failedCheck(model, error) || /UniqueConstraint|ForeignKeyConstraint/.test(error.name)) {
    return true;
  }
  return Object.keys(storedColumns(model)).some(
    (name) => saidOf(model, error, name).length > 0 || misfitInColumn(record, name),
  );
}

function otherIn(error: unknown): Objection[] {
  if (isValidationError(error)) return objectionsIn(error);
  const message =
    error instanceof ParentRefused
      ? `Its ${error.association} cannot be saved.`
      : (databaseWords(error) ?? String(Object(error).message ?? error));
  return [{ attribute: undefined, message }];
}

/**
 * Tries to save `record`, inside a rollback, and tells whether it is refused for `name`, an
 * attribute or a check. A database stops at its first objection, so when that is about something
 * else, or a stub cannot be saved, the constraints on `name` are looked up one by one. `isInvalid`
 * says that the model has objected to other attributes, which then explains any refusal.
 */
export async function databaseObjections(
  record: Model,
  name: string,
  isInvalid: boolean,
): Promise<Answer> {
  const model = modelOf(record);
  const refusedFor = (...messages: string[]): Answer => ({
    own: messages.map((message) => ({ attribute: name, message })),
    other: [],
  });
  let refusal: unknown;
  try {
    if (!isStub(record)) return await saveRow(record).then(() => refusedFor());
  } catch (error) {
    const cause = error instanceof ParentRefused ? error.cause : error;
    if (isOutage(cause)) throw cause;
    refusal = error;
  }
  const said = saidOf(model, refusal, name);
  if (said.length > 0) return refusedFor(...said);
  const found = await lookedUp(record, name);
  if (found !== undefined) return refusedFor(found);

  let doubt = isInvalid || isAboutAnother(record, refusal) ? undefined : refusal;
  for (const check of checksOn(model, name)) {
    const fails = await failsCheck(record, check);
    if (fails) return refusedFor(`CHECK constraint ${check.name} failed: ${check.sql}`);
    if (fails === undefined) doubt = `CHECK (${check.sql}) reads what only a save would fill in.`;
  }
  return { own: [], other: refusal === undefined ? [] : otherIn(refusal), doubt };
}
