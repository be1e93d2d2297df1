import type { Model } from 'sequelize';
import { modelOf } from '../../src/sequelize/records/identity';
import type { Objection } from '../../src/sequelize/records/validation';
import { deepCopy } from '../../src/setup/deep-copy';
import { printAttributes, printList, shorten } from './print';

/** Validation hooks and saves change a record, so matchers try them on a copy. */
export function trialCopy(record: Model): Model {
  return deepCopy(record, () => false);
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
