import { explanationOf } from '../api/records';
import { FactoryError } from '../support/factory-error';

/** Declarative setup was misused, or could not make what was declared. */
export class SetupError extends FactoryError {}

/** Nobody can catch what a hook throws, so the error may be wrapped to say which line it is from. */
export function couldNotMake(label: string, cause: unknown): SetupError {
  const { name, message: said, stack } = Object(cause) as Partial<Error>;
  const reason = said === undefined ? String(cause) : `${name}: ${said}${explanationOf(cause)}`;
  const message = `${label} could not be made.\n${reason}`;
  if (stack === undefined) return new SetupError(message);
  // Only its text and stack: a model's error holds the record, which Vitest would print whole.
  const bare = Object.defineProperties(new Error(said), {
    name: { value: name },
    stack: { value: stack },
  });
  return new SetupError(message, { cause: bare });
}
