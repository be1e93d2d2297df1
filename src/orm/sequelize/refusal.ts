// What to do about a record that could not be saved. A test and lint give the same advice.
import type { ValidationError } from 'sequelize';
import type { Sources } from '../../factory/adapter';
import { realmState } from '../../support/realm-state';
import { parentAt } from './associations';
import { databaseWords, failedCheck, isOwn, placeOf } from './database-words';
import { derivedParentAt } from './derive/foreign-keys';
import { tableKeysOf } from './derive/table/indexes';
import { compositeParentsOf } from './derive/table/parents';
import { storedColumns, type AnyModel } from './internals';
import { modelTableOf } from './table';
import { namesFor } from './twins';

/** `whose` is how the factory at fault is referred to. */
type Fix = (whose: string) => string;

interface Refused {
  model: AnyModel;
  sources: Sources;
  /** What the database said. */
  words: string;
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
  const words = databaseWords(error)?.replace(/^SQLITE_\w+: /, '') ?? '';
  const ofSchema = schemaFixes.find(([pattern]) => pattern.test(words))?.[1];
  return ofSchema ?? fixes.get(Object(error))?.(whose);
}

const list = (names: string[]): string =>
  [...new Set(names)].map((name) => `\`${name}\``).join(', ');

const isAmong = (model: AnyModel, name: string, names: string[]): boolean =>
  namesFor(model, name).some((each) => names.includes(each));

function forNulls({ model, sources }: Omit<Refused, 'words'>, names: string[]): Fix {
  const made = names.find((name) => isAmong(model, name, sources.associations));
  const parent = made && derivedParentAt(model, made);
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
  if (unset.some((name) => derivedParentAt(model, name) && !parentAt(model, name))) {
    return () =>
      `Declare the association of ${list(unset)} in the model${sources.derives ? '' : ', or set `derive: true`'}.`;
  }
  const lines = unset.map((name) =>
    parentAt(model, name) ? `${parentAt(model, name)?.name}: association()` : name,
  );
  return (whose) =>
    `Add ${list(lines)} to ${whose} attributes${sources.derives ? '' : ', or set `derive: true`'}.`;
}

function forNotNull(refused: Refused): Fix | undefined {
  const { model, words } = refused;
  const own = Object.entries(storedColumns(model));
  const columns =
    modelTableOf(model)?.table.columns.map(({ name }) => name) ?? own.map(([, { field }]) => field);
  const [column] = columns
    .filter((each) => placeOf(each, words) >= 0)
    .sort((one, other) => placeOf(one, words) - placeOf(other, words));
  if (column === undefined) return undefined;
  const name =
    modelTableOf(model)?.attributeOf(column) ?? own.find(([, { field }]) => field === column)?.[0];
  if (name !== undefined) return forNulls(refused, [name]);
  return () =>
    `${model.name} has no attribute for the column "${column}", so no factory can fill it. ` +
    'Add one to the model, or give the column a default.';
}

function forUnique({ model, sources, words }: Refused, error: ValidationError): Fix | undefined {
  const named = words.replace(/^Duplicate entry [^]* for key/, '');
  const key = tableKeysOf(model).find(
    ({ index }) => placeOf(index.name, named) >= 0 && !/ failed: \S+\./.test(named),
  );
  const paths = error.errors?.map(({ path }) => path) ?? [];
  const names =
    key?.attributes ??
    Object.entries(storedColumns(model))
      .filter(([name, { field }]) => paths.includes(field) || paths.includes(name))
      .map(([name]) => name);
  const parents = names.flatMap((name) => derivedParentAt(model, name)?.target.name ?? []);
  const plain = names.filter((name) => !derivedParentAt(model, name));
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
  const table = modelTableOf(model);
  const all = table?.table.foreignKeys ?? [];
  const named = all.filter(({ name }) => placeOf(name, words) >= 0);
  const suspects =
    table && all.length > 0
      ? (named.length > 0 ? named : all).flatMap(({ columns }) => table.attributesOf(columns) ?? [])
      : Object.keys(storedColumns(model)).filter((name) => parentAt(model, name));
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
      fixed.some((name) => parentAt(model, name))
        ? `Use association() in place of a fixed ${list(fixed)}.`
        : `Leave ${list(fixed)} out${sources.derives ? '' : ' and set `derive: true`'}, or point at a row that exists.`;
  }
  const { defaultValue } = storedColumns(model)[suspects[0]] ?? {};
  return suspects.length === 1 && defaultValue !== undefined
    ? () => `The default of ${list(suspects)} points at no row: seed that row, or give a parent.`
    : undefined;
}

function fixOf(model: AnyModel, error: ValidationError, sources: Sources): Fix | undefined {
  if (error.name === 'SequelizeValidationError') {
    const nulls = error.errors.filter(
      ({ validatorKey, instance }) => validatorKey === 'is_null' && instance instanceof model,
    );
    const names = nulls.map(({ path }) => path as string);
    return names.length > 0 ? forNulls({ model, sources }, names) : undefined;
  }
  const words = databaseWords(error);
  if (!words) return undefined;
  if (!isOwn(model, error))
    return () => `A hook of ${model.name} sent this statement, not its factory.`;
  const refused = { model, sources, words };
  const check = failedCheck(model, error);
  if (check)
    return () => `Give ${list(check.attributes)} values that meet CHECK (${check.check.sql}).`;
  if (/NOT NULL constraint|violates not-null|doesn't have a default|cannot be null/.test(words)) {
    return forNotNull(refused);
  }
  if (error.name === 'SequelizeUniqueConstraintError') return forUnique(refused, error);
  return /foreign key constraint/i.test(words) ? forForeignKey(refused) : undefined;
}

export function noteFix(model: AnyModel, error: unknown, sources: Sources): void {
  if (!/^Sequelize/.test(Object(error).name)) return;
  const fix = fixOf(model, error as ValidationError, sources);
  if (fix) fixes.set(error as object, fix);
}
