import { FactoryError } from '../support/factory-error';
import { records } from './records';

/** Declarative setup was misused, or could not make what was declared. */
export class SetupError extends FactoryError {}

/** Nobody can catch what a hook throws, so the error may be wrapped to say which line it is from. */
export function couldNotMake(label: string, cause: unknown): SetupError {
  return new SetupError(`${label} could not be made.\n${records.explain(cause)}`, { cause });
}
