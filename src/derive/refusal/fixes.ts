// What to do about a record that could not be saved. A test and lint give the same advice.
import type { Sources } from '../../factory/adapter';
import { realmState } from '../../support/realm-state';
import type { ModelDescription } from '../description';
import { unmetCheck } from '../errors';
import { compositeParentsOf } from '../table/parents';
import { namesFor } from '../twins';
import { readRefusal, type Refusal } from './read';
import { databaseWords, placeOf } from './words';

/** `whose` is how the factory at fault is referred to. */
type Fix = (whose: string) => string;

interface Refused extends Refusal {
  model: ModelDescription;
  sources: Sources;
}

const fixes = realmState('refusal-fixes', () => new WeakMap<object, Fix>());

const schemaFixes: [RegExp, string][] = [
  [
    /no such table|^relation .* does not exist|Table .* doesn't exist/,
    'Add a migration for it, or check the `schema` setting.',
  ],
  [
    /has no column|no such column|^column .* does not exist|Unknown column/,
    'Add a migration for the column, or take it out of the model.',
  ],
];

export function fixFor(error: unknown, whose = "the factory's"): string | undefined {
  const words = databaseWords(error) ?? '';
  const ofSchema = schemaFixes.find(([pattern]) => pattern.test(words))?.[1];
  return ofSchema ?? fixes.get(Object(error))?.(whose);
}

const list = (names: string[]): string =>
  [...new Set(names)].map((name) => `\`${name}\``).join(', ');

const isAmong = (model: ModelDescription, name: string, names: string[]): boolean =>
  namesFor(model, name).some((each) => names.includes(each));

export function forNulls(model: ModelDescription, sources: Sources, names: string[]): Fix {
  const made = names.find((name) => isAmong(model, name, sources.associations));
  const parent = made && model.parentAt(made);
  if (parent) {
    return () =>
      `The ${parent.target.name} that it gets has no \`${parent.referencedKey}\`: give that factory one.`;
  }
  const unset = names.filter((name) => !isAmong(model, name, sources.set));
  if (unset.length === 0) {
    const given = sources.set.filter((each) =>
      names.some((name) => namesFor(model, name).includes(each)),
    );
    return () => `Give ${list(given)} a value other than null.`;
  }
  if (unset.some((name) => model.parentAt(name) && !model.declaredParentAt(name))) {
    return () =>
      `Declare the association of ${list(unset)} in the model${sources.derives ? '' : ', or set `derive: true`'}.`;
  }
  const lines = unset.map((name) =>
    model.declaredParentAt(name) ? `${model.declaredParentAt(name)?.name}: association()` : name,
  );
  return (whose) =>
    `Add ${list(lines)} to ${whose} attributes${sources.derives ? '' : ', or set `derive: true`'}.`;
}

function forNotNull({ model, sources, attributes, columns: [column] }: Refused): Fix | undefined {
  if (column === undefined) return undefined;
  if (attributes.length > 0) return forNulls(model, sources, attributes);
  return () =>
    `${model.name} has no attribute for the column "${column}", so no factory can fill it. ` +
    'Add one to the model, or give the column a default.';
}

function forUnique({ model, sources, attributes: names }: Refused): Fix | undefined {
  const parents = names.flatMap((name) => model.parentAt(name)?.target.name ?? []);
  const plain = names.filter((name) => !model.parentAt(name));
  if (plain.length === 0 && parents.length > 0) {
    return () =>
      `That ${parents.join(' and ')} has its one ${model.name} already. Use that one, or another parent.`;
  }
  const open = plain.filter((name) => !Object.hasOwn(sources.derived, name));
  if (open.length > 0)
    return () => `Give ${list(open)} a sequence(), or a value that no other row has.`;
  return plain.length > 0
    ? () => `Another row has the derived ${list(plain)}: give a value that is free.`
    : undefined;
}

function forForeignKey({ model, sources, words }: Refused): Fix | undefined {
  const { table } = model;
  const all = table?.table.foreignKeys ?? [];
  const named = all.filter(({ name }) => placeOf(name, words) >= 0);
  const suspects =
    table && all.length > 0
      ? (named.length > 0 ? named : all).flatMap(({ columns }) => table.attributesOf(columns) ?? [])
      : Object.keys(model.attributes).filter((name) => model.declaredParentAt(name));
  const shared = compositeParentsOf(model).find(
    ({ key }) => named.length === 0 || named.includes(key),
  );
  const fixed = suspects.filter(
    (name) => sources.set.includes(name) && !sources.associations.includes(name),
  );
  if (shared && (named.length > 0 || fixed.length === 0)) {
    const rule = `Its ${list(shared.pairs.map(([own]) => own))} must be those of one ${shared.target.name}`;
    return () =>
      sources.derives
        ? `${rule}: give only one of its parents.`
        : `${rule}: set \`derive: true\`, and its parents will agree.`;
  }
  if (fixed.length > 0) {
    return () =>
      fixed.some((name) => model.declaredParentAt(name))
        ? `Use association() in place of a fixed ${list(fixed)}.`
        : `Leave ${list(fixed)} out${sources.derives ? '' : ' and set `derive: true`'}, or point at a row that exists.`;
  }
  return suspects.length === 1 &&
    (model.attributes[suspects[0]].default ?? table?.columnOf(suspects[0])?.default) !== undefined
    ? () => `The default of ${list(suspects)} points at no row: seed that row, or give a parent.`
    : undefined;
}

function forCheck({ condition, attributes }: Refused): Fix | undefined {
  return (
    condition && (() => `Give ${list(attributes)} values that meet CHECK (${condition.check.sql}).`)
  );
}

const fixers = { null: forNotNull, unique: forUnique, check: forCheck, foreignKey: forForeignKey };

export function noteFix(error: unknown, fix: Fix | undefined): void {
  if (fix) fixes.set(error as object, fix);
}

/**
 * The error to raise when the database has refused the model's own statement: the same one with its
 * fix noted, or one that names derivation. `suspects` are the attributes that the ORM blames.
 */
export function explainRefusal(
  model: ModelDescription,
  error: unknown,
  sources: Sources,
  suspects: string[] = [],
): unknown {
  const refusal = readRefusal(model, error);
  if (!refusal || refusal.kind === 'other') return error;
  const { kind, condition, attributes } = refusal;
  const named = attributes.length > 0 ? attributes : suspects;
  noteFix(error, fixers[kind]({ ...refusal, attributes: named, model, sources }));
  return condition && sources.derives ? unmetCheck(model, condition, error, sources) : error;
}
