import { IsolationError, LeftoverWorkError } from '../../src/database/errors';
import { driverErrorIn } from '../../src/derive/refusal/words';
import { chainOf } from '../../src/factory';
import { registry } from '../../src/factory/definition/registry';
import type { Objection } from '../../src/factory/model-records';
import { storedModelOf } from '../../src/factory/records';
import { deepCopy } from '../../src/setup/deep-copy';
import { FactoryError } from '../../src/support/factory-error';
import { attributeOf } from './attributes';
import { printAttributes, printList, shorten } from './print';

/** Validation hooks and saves change a record, so matchers try them on a copy. */
export function trialCopy(record: object): object {
  return deepCopy(record);
}

/** Each objection, after the value that it is about. */
export function printObjections(record: object, objections: readonly Objection[]): string[] {
  return printList(objections, ({ attribute, message }) => {
    const text = shorten(message, 200);
    if (attribute === undefined) return text;
    const isColumn = attributeOf(storedModelOf(record), attribute);
    return `${isColumn ? printAttributes(record, [attribute]) : attribute} - ${text}`;
  });
}

/** What the database said, with the code that SQLite's driver puts before it. */
export function wordsIn(error: unknown): string | undefined {
  const { originalMessage, sqlMessage, message } = driverErrorIn(error) ?? {};
  return originalMessage ?? sqlMessage ?? message;
}

/** An error in a line or two: the database's own words where it spoke, and no SQL. */
export function printError(error: unknown): string {
  const { message = String(error) } = Object(error) as Partial<Error>;
  const chain = error instanceof FactoryError ? undefined : chainOf(error);
  const where = chain?.includes(' > ') ? ` (in ${chain})` : '';
  return shorten(wordsIn(error) ?? String(message), 400).replaceAll(',\n', '; ') + where;
}

/** The SQLSTATE of the database's answer, or SQLite's code. */
function stateIn(error: unknown): string {
  const { sqlState, state, originalCode, code } = Object(driverErrorIn(error));
  const found = String(sqlState ?? state ?? originalCode ?? code);
  // MySQL's own numbers have four digits, and begin as unrelated states do.
  return /^\d{4}$/.test(found) ? '' : found;
}

/** Whether a value could not be read as its column's type. */
export const isDataException = (error: unknown): boolean => stateIn(error).startsWith('22');

/** Whether the statement itself is wrong, as for a table that is missing, whatever its values. */
export const isFault = (error: unknown): boolean => /^(42|SQLITE_ERROR)/.test(stateIn(error));

/** A lost connection, a wait that was given up, or a server that is out of something. */
const OUTAGE_STATES =
  /^(08|25|28|40|53|55P03|57|58|70100|SQLITE_(BUSY|LOCKED|CANTOPEN|IOERR|FULL|READONLY))/;
const OUTAGE_CODES =
  /^(ECONN|ETIMEDOUT|EPIPE|CONNECT(ION)?_|PROTOCOL_|ER_(LOCK_WAIT_TIMEOUT|CMD_CONNECTION_CLOSED|SOCKET_))/;

/** Whether the database could not be asked, as opposed to having refused. */
export function isOutage(error: unknown): boolean {
  const { code, cause, message } = Object(error);
  return (
    error instanceof IsolationError ||
    error instanceof LeftoverWorkError ||
    registry.orms.some((orm) => orm.isOutage?.(error)) ||
    OUTAGE_STATES.test(stateIn(error)) ||
    [code, Object(cause).code].some((each) => OUTAGE_CODES.test(String(each))) ||
    // These come with no code.
    /^(Connection terminated|Client (has encountered|was closed)|.* connection is (in closed state|not open))/.test(
      String(message),
    )
  );
}

/** Why a save or a deletion was refused. A database that is out of reach has refused nothing. */
export function printRefusal(error: unknown): string {
  if (isOutage(error)) throw error;
  return printError(error);
}
