import { chainOf } from '../../src/factory';
import { databaseWords } from '../../src/orm/sequelize/database-words';
import { modelOf } from '../../src/orm/sequelize/records/identity';
import { isOutage, type Objection } from '../../src/orm/sequelize/records/validation';
import { deepCopy } from '../../src/setup/deep-copy';
import { FactoryError } from '../../src/support/factory-error';
import { printAttributes, printList, shorten } from './print';
import type { Model } from 'sequelize';

/** Validation hooks and saves change a record, so matchers try them on a copy. */
export function trialCopy(record: Model): Model {
  return deepCopy(record);
}

/** Each objection, after the value that it is about. */
export function printObjections(record: Model, objections: readonly Objection[]): string[] {
  return printList(objections, ({ attribute, message }) => {
    const text = shorten(message, 200);
    if (attribute === undefined) return text;
    const isColumn = Object.hasOwn(modelOf(record).rawAttributes, attribute);
    return `${isColumn ? printAttributes(record, [attribute]) : attribute} - ${text}`;
  });
}

/** An error in a line or two: the database's own words where it spoke, and no SQL. */
export function printError(error: unknown): string {
  const { message = String(error) } = Object(error) as Partial<Error>;
  const chain = error instanceof FactoryError ? undefined : chainOf(error);
  const where = chain?.includes(' > ') ? ` (in ${chain})` : '';
  return shorten(databaseWords(error) ?? String(message), 400).replaceAll(',\n', '; ') + where;
}

/** Why a save or a deletion was refused. A database that is out of reach has refused nothing. */
export function printRefusal(error: unknown): string {
  if (isOutage(error)) throw error;
  return printError(error);
}
