import type { Model, ValidationError } from 'sequelize';
import { pendingParents } from './parents';

/** Why a record is refused. `attribute` is a model-wide validator's name when one of those spoke. */
export interface Objection {
  attribute: string | undefined;
  message: string;
}

export function isValidationError(error: unknown): error is ValidationError {
  return (error as Error | undefined)?.name === 'SequelizeValidationError';
}

/** Whether the database could not be asked, as opposed to having refused. */
export function isOutage(error: unknown): boolean {
  return /^Sequelize.*(Connection|Host|AccessDenied|Timeout)/.test(Object(error).name);
}

export function objectionsIn(error: ValidationError): Objection[] {
  if (!error.errors?.length) return [{ attribute: undefined, message: error.message }];
  return error.errors.map(({ path, message }) => ({
    attribute: path ?? undefined,
    message: String(message),
  }));
}

/** Runs the model's validators and their hooks, which may change `record`. */
export async function validate(record: Model): Promise<Objection[]> {
  try {
    await record.validate({
      skip: pendingParents(record).map((belongsTo) => belongsTo.foreignKey),
    });
    return [];
  } catch (error) {
    if (isValidationError(error)) return objectionsIn(error);
    throw error;
  }
}
