import type { Link, Shape, Values } from '../adapter';
import { kindOf, unwrap } from '../brands';
import { isAssociation, type Association } from '../definition/declared-association';
import { shapeOf } from '../definition/find-model';
import { AssociationError, checkCount } from '../errors/errors';
import { copy, describe, isPlainObject } from '../values';
import type { Slot } from './attribute-list';
import { isPlainRecord } from './default-parents';
import { namespaceOf, type Run } from './evaluation';

/** One associated record that is still to be made. */
export class Wish {
  constructor(
    readonly association: Association | undefined,
    /** Where the association's names are looked up first. */
    readonly namespace: string,
    /** A plain object that stood at the association's key. */
    readonly nested: Values | undefined,
    readonly index: number | undefined,
    /** The owner's attributes, for an overrides function. */
    private readonly context: object,
  ) {}

  /** The association's own overrides, under the nested ones. */
  overrides(run: Run, shape: Shape): Values | undefined {
    const declared = this.association?.overrides;
    if (declared === undefined) return this.nested;
    const info = this.index === undefined ? run.info : { ...run.info, index: this.index };
    const own =
      typeof declared === 'function' ? run.call(declared, this.context, info) : copy(declared);
    if (own === undefined || isPlainObject(own)) return overlay(shape, own, this.nested);
    throw new AssociationError(
      `The overrides function of an association must return a plain object, not ${describe(own)}. ` +
        'To await something, return the association from an async attribute.',
    );
  }
}

/** Joins two sets of overrides. A parent or its key in the upper displaces both in the lower. */
export function overlay(shape: Shape, lower?: Values, upper?: Values): Values | undefined {
  if (!lower || !upper) return lower ?? upper;
  const columnOf = (key: string): string => {
    const link = shape.links.get(key);
    return link?.kind === 'parent' ? link.foreignKey : key;
  };
  const winners = Object.entries(upper).filter(([, value]) => value !== undefined);
  const taken = new Set(winners.map(([key]) => columnOf(key)));
  const kept = Object.entries(lower).filter(([key]) => !taken.has(columnOf(key)));
  return Object.fromEntries([...kept, ...winners]);
}

/** Whether a plain object at this slot is overrides for a factory, rather than data. */
export function isNested(run: Run, slot: Slot, value: unknown): value is Values {
  if (!(slot.link ?? slot.template) || !isPlainObject(value) || kindOf(value)) return false;
  if (run.strategy.associations === 'omitted' || run.descendsFrom(value)) return false;
  return slot.link !== undefined || !isPlainRecord(value);
}

function misfit(run: Run, link: Link, value: unknown): Error {
  const target = link.target.name;
  let got = describe(value);
  if (isAssociation(value)) got = value.count === undefined ? 'association()' : 'many()';
  if (kindOf(value) === 'factory') got = 'a bare factory handle';
  const one = `a record of ${target}, a plain object of overrides or association()`;
  const expected =
    link.kind === 'children' ? `many() or an array, each item ${one}` : `null, ${one}`;
  const isKey = link.kind === 'parent' && typeof value !== 'object';
  return new AssociationError(
    `"${link.name}" of factory "${run.layout.plan.factory.name}" takes ${expected}, but got ${got}.` +
      (isKey ? ` A key goes in "${link.foreignKey}".` : ''),
  );
}

/** Refuses what is no record of the association's target. */
export function checkRecord(run: Run, link: Link, value: unknown): void {
  if (value === null || value === undefined || kindOf(value) === 'key') return;
  if (shapeOf(link.target).includes(value.constructor) || run.descendsFrom(value)) return;
  throw misfit(run, link, value);
}

export function isList(value: unknown): boolean {
  return Array.isArray(value) || (isAssociation(value) && value.count !== undefined);
}

/** What a slot's value asks for, item by item: a `Wish`, or something that is there already. */
export function wishesOf(run: Run, slot: Slot, value: unknown, context: object): unknown[] {
  if (slot.link && isList(value) !== (slot.link.kind === 'children')) {
    throw misfit(run, slot.link, value);
  }
  const namespace = namespaceOf(run, slot);
  const inArray = Array.isArray(value);
  return (inArray ? value : [value]).flatMap((entry: unknown, position): unknown[] => {
    const item = unwrap(entry);
    const index = inArray ? position : undefined;
    if (isNested(run, slot, item)) {
      const { template } = slot;
      return [new Wish(template?.association, template?.namespace ?? namespace, item, index, context)];
    }
    if (slot.link && Array.isArray(item)) return wishesOf(run, slot, item, context);
    if (!isAssociation(item)) return [item];
    if (item.count === undefined) return [new Wish(item, namespace, undefined, index, context)];
    const { count } = item;
    const length = typeof count === 'function' ? run.call(count, context, run.info) : count;
    checkCount(length, `many() at "${slot.name}"`);
    return Array.from({ length }, (_, each) => new Wish(item, namespace, undefined, each, context));
  });
}
