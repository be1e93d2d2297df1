import { explanationOf } from '../explain-error';

/** The text of an error, with the database's own words and the factory chain. */
export function explain(error: unknown): string {
  const { name, message } = Object(error) as Partial<Error>;
  return message === undefined ? String(error) : `${name}: ${message}${explanationOf(error)}`;
}
