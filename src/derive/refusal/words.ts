// Finds what the database said in an error, whichever driver and ORM it came through.
import { FactoryError } from '../../support/factory-error';

/** The database's answer, as a driver gives it. */
interface DriverError {
  message?: string;
  sqlMessage?: string;
  /** Where an ORM has made the driver's error over into one of its own. */
  originalMessage?: string;
  /** PostgreSQL's second line. */
  detail?: string;
}

/** The keys at which errors hold the ones that they wrap. */
const WRAPPED = ['cause', 'parent', 'driverError', 'meta', 'driverAdapterError'];
const MOST_WRAPPERS = 4;

/** The database's own answer: the error itself, or one that it holds. */
export function driverErrorIn(error: unknown, depth = 0): DriverError | undefined {
  if (typeof error !== 'object' || !error || error instanceof FactoryError) return undefined;
  const isAnswer =
    ['routine', 'sqlState', 'originalMessage'].some((key) => Reflect.get(error, key)) ||
    /^SQLITE_/.test(String(Reflect.get(error, 'code')));
  // TypeORM's error has copies of the driver's codes, and a message of its own.
  if (isAnswer && !('driverError' in error)) return error;
  if (depth === MOST_WRAPPERS) return undefined;
  return WRAPPED.map((key) => driverErrorIn(Reflect.get(error, key), depth + 1)).find(Boolean);
}

/** What the database said, without the code, connection and statement that some drivers add. */
export function databaseWords(error: unknown): string | undefined {
  const { originalMessage, sqlMessage, message } = driverErrorIn(error) ?? {};
  return (originalMessage ?? sqlMessage ?? message)?.replace(/^SQLITE_\w+: /, '');
}

/** Every database sets a name off with quotes, or puts it after a dot or a colon. */
export function placeOf(name: string, words: string): number {
  const escaped = name.replace(/[^\w\s]/g, '\\$&');
  return words.search(new RegExp(`(?<=["'\`.]|: )${escaped}(?=["'\`,]|$)`, 'i'));
}
