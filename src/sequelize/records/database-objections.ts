import type { Model, UniqueConstraintError, WhereOptions } from 'sequelize';
import { databaseWords } from '../database-words';
import { saveAlone, type AnyModel } from '../internals';
import { isStub } from '../stub';
import { modelOf, rowIdentity } from './identity';
import { attachedParent, belongsTosOf } from './parents';
import { withoutHooks } from './rows';
import { isValidationError, objectionsIn, type Objection } from './validation';

interface Index {
  name: string;
  unique: boolean;
  fields: { attribute: string }[];
}

type DatabaseFailure = Error & { parent: Error } & Partial<UniqueConstraintError>;

function isDatabaseFailure(error: unknown): error is DatabaseFailure {
  const { name, parent } = (error ?? {}) as Partial<DatabaseFailure>;
  return Boolean(name?.startsWith('Sequelize') && parent && !name.includes('Connection'));
}

function columnOf(model: AnyModel, attribute: string): string {
  return model.rawAttributes[attribute].field ?? attribute;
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

async function uniqueIndexes(model: AnyModel, column: string): Promise<Index[]> {
  const indexes = await model.sequelize!.getQueryInterface().showIndex(model.getTableName());
  return (indexes as Index[]).filter(
    ({ unique, fields }) => unique && fields.some((field) => field?.attribute === column),
  );
}

async function isTaken(record: Model, { fields }: Index): Promise<boolean> {
  const model = modelOf(record);
  const where: Record<string, unknown> = {};
  for (const field of fields) {
    const name = Object.keys(model.rawAttributes).find(
      (attribute) => columnOf(model, attribute) === field?.attribute,
    );
    if (name === undefined || record.getDataValue(name) == null) return false;
    where[name] = record.getDataValue(name);
  }
  const rows = await model
    .unscoped()
    .findAll({ where: where as WhereOptions, paranoid: false, limit: 2, ...withoutHooks });
  return rows.some(
    (row) => record.isNewRecord || isStub(record) || rowIdentity(row) !== rowIdentity(record),
  );
}

/** What the error itself says of this attribute. Sequelize reports columns, not attributes. */
function namedIn(error: DatabaseFailure, attribute: string, column: string): Objection[] {
  const items = (error.errors ?? []).filter(({ path }) => path && mentions(path, column));
  if (items.length > 0) return items.map(({ message }) => ({ attribute, message }));
  const message = databaseWords(error) ?? '';
  const quoted = ['"', "'", '`'].some((quote) => message.includes(quote + column + quote));
  const named = quoted || message.endsWith(`.${column}`);
  return named && !/^Duplicate entry/m.test(message) ? [{ attribute, message }] : [];
}

/**
 * Tries to save `record`, inside a rollback, and returns why it is refused. A database stops at
 * its first objection, and MySQL names only the index; so when a refusal does not name
 * `attribute`, or a stub cannot be saved, the unique indexes that cover it are looked up one by one.
 */
export async function databaseObjections(record: Model, attribute: string): Promise<Objection[]> {
  const model = modelOf(record);
  const column = columnOf(model, attribute);
  let other: Objection[] = [];
  try {
    if (!isStub(record)) return await saveRow(record).then(() => []);
  } catch (error) {
    if (isDatabaseFailure(error)) {
      const named = namedIn(error, attribute, column);
      if (named.length > 0) return named;
      other = [{ attribute: undefined, message: databaseWords(error) ?? error.message }];
    } else if (error instanceof ParentRefused) {
      other = [{ attribute: undefined, message: `Its ${error.association} cannot be saved.` }];
    } else if (isValidationError(error)) other = objectionsIn(error);
    else other = [{ attribute: undefined, message: String((error as Error)?.message ?? error) }];
  }
  for (const index of await uniqueIndexes(model, column)) {
    if (!(await isTaken(record, index))) continue;
    const { unique } = model.rawAttributes[attribute];
    const message = (typeof unique === 'object' && unique.msg) || `${column} must be unique`;
    return [{ attribute, message }];
  }
  return other;
}
