import type { Model, UniqueConstraintError, ValidationError } from 'sequelize';
import type { ModelAdapter } from '../../../factory/adapter';
import type { Objection } from '../../../factory/model-records';
import { isRecord } from '../../../factory/records';
import { isOwn } from '../database-words';
import { storedColumns, type AnyModel } from '../internals';

function isValidationError(error: unknown): error is ValidationError {
  return (error as Error | undefined)?.name === 'SequelizeValidationError';
}

export function isOutage(error: unknown): boolean {
  return /^Sequelize.*(Connection|Host|AccessDenied|Timeout)/.test(Object(error).name);
}

function objectionsOfValidators(error: ValidationError): Objection[] {
  if (!error.errors?.length) return [{ attribute: undefined, message: error.message }];
  return error.errors.map(({ path, message }) => ({
    attribute: path ?? undefined,
    message: String(message),
  }));
}

/** Nothing where only the database's words can tell. A hook's statement is about no attribute. */
export function objectionsIn(model: AnyModel, error: unknown): Objection[] | undefined {
  if (isValidationError(error)) return objectionsOfValidators(error);
  const { name, parent, errors = [] } = Object(error) as Partial<UniqueConstraintError>;
  if (!name?.startsWith('Sequelize') || !parent || !isOwn(model, error)) return [];
  // Sequelize reports columns here, not attributes.
  const items = Object.entries(storedColumns(model)).flatMap(([attribute, { field }]) =>
    errors
      .filter(({ path }) => path?.split(/[^\p{L}\p{N}_$]+/u).includes(field))
      .map(({ message }) => ({ attribute, message })),
  );
  return items.length > 0 ? items : undefined;
}

/** A foreign key is skipped where it is empty only because the attached parent is not saved yet. */
export async function validate(adapter: ModelAdapter, record: Model): Promise<Objection[]> {
  const pending = adapter.parents.filter(
    ({ name, foreignKey }) =>
      record.getDataValue(foreignKey) == null && isRecord(adapter.attached(record, name)),
  );
  try {
    await record.validate({ skip: pending.map(({ foreignKey }) => foreignKey) });
    return [];
  } catch (error) {
    if (isValidationError(error)) return objectionsOfValidators(error);
    throw error;
  }
}
