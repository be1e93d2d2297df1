// Sequelize's `save` and `reload` take attached records for a tree. A factory's graph is none: two
// records may share a parent, and one may point at a record above it. So a record that has others
// attached gets these two methods of its own, which go on to its model's.
import type { FindOptions, Model, SaveOptions } from 'sequelize';
import { DEEPEST_GRAPH } from '../../../factory/limits';
import { realmState } from '../../../support/realm-state';
import {
  associationsOf,
  attach,
  attachedAssociations,
  dataOf,
  isSaveOfInclude,
  savingAlone,
  type AnyModel,
  type KeyedAssociation,
} from '../internals';
import { describeStored } from '../referenced-keys';
import { keyValues } from './save';

const modelOf = (record: Model): AnyModel => record.constructor as AnyModel;
const isInstance = (value: unknown): value is Model => Boolean(value && dataOf(value));
const recordsAt = (record: Model, name: string): Model[] =>
  [dataOf(record)[name]].flat().filter(isInstance);

/** The inserts that are under way. */
const inserts = realmState('inserts', () => new WeakMap<Model, Promise<unknown>>());

function parentsOf(record: Model): [KeyedAssociation, Model][] {
  return associationsOf(modelOf(record))
    .filter(({ associationType }) => associationType === 'BelongsTo')
    .flatMap((each) =>
      recordsAt(record, each.as).map((parent) => [each, parent] as [KeyedAssociation, Model]),
    );
}

/** Sequelize does not see the parents that are hidden, so it leaves their keys empty. */
function takeKeys(record: Model): void {
  for (const [association, parent] of parentsOf(record)) {
    if (attachedAssociations(record).includes(association.as) || !record.isNewRecord) continue;
    const { foreignKey, referencedKey } = describeStored(association);
    dataOf(record)[foreignKey] ??= dataOf(parent)[referencedKey];
  }
}

/** The unsaved record, further up the graph, that this one or one of its parents points at. */
function unsavedAbove(record: Model): Model | undefined {
  const reached = new Set([record]);
  for (const each of reached) {
    for (const [{ as }, parent] of parentsOf(each)) {
      if (!parent.isNewRecord || inserts.has(parent) || savingAlone.has(parent)) continue;
      if (!attachedAssociations(each).includes(as)) return parent;
      reached.add(parent);
    }
  }
  return undefined;
}

/** Sequelize makes a join row anew, from the columns of the built one, and none of its parents. */
async function saveParentsOfJoinRow(target: Model, options: SaveOptions): Promise<void> {
  const { as, parentRecord } = options as { as: string; parentRecord: Model };
  const association = modelOf(parentRecord).associations[as] as KeyedAssociation | undefined;
  const [row] = association?.through ? recordsAt(target, association.through.model.name) : [];
  if (!row?.isNewRecord) return;
  for (const [each, parent] of parentsOf(row)) {
    const isShown = attachedAssociations(row).includes(each.as);
    const { transaction, logging } = options;
    if (isShown && parent.isNewRecord)
      await parent.save({ transaction, logging, parentRecord: row } as SaveOptions);
    const { foreignKey, referencedKey } = describeStored(each);
    dataOf(row)[foreignKey] ??= dataOf(parent)[referencedKey];
  }
}

/** A belongs-to-many that leads back up the graph is hidden, so Sequelize makes no rows for it. */
async function joinHidden(
  record: Model,
  { transaction, logging }: SaveOptions = {},
): Promise<void> {
  for (const association of associationsOf(modelOf(record))) {
    const { through } = describeStored(association);
    if (!through || attachedAssociations(record).includes(association.as)) continue;
    for (const target of recordsAt(record, association.as)) {
      if (target.isNewRecord && !inserts.has(target)) await target.save({ transaction, logging });
      const [built] = recordsAt(target, through.name);
      const keys = {
        ...keyValues(through.toOwner, record),
        ...keyValues(through.toTarget, target),
      };
      const values = { ...built?.get({ plain: true }), ...keys };
      await (through.model as AnyModel).create(values, { transaction, logging });
    }
  }
}

function insertOnce(
  record: Model,
  options: SaveOptions | undefined,
  args: unknown[],
): Promise<unknown> {
  const underWay = inserts.get(record);
  if (underWay && isSaveOfInclude(options)) return underWay;
  takeKeys(record);
  const saving: Promise<unknown> = Reflect.apply(modelOf(record).prototype.save, record, args);
  if (underWay || !record.isNewRecord) return saving;
  inserts.set(record, saving);
  return Promise.resolve(saving).finally(() => inserts.delete(record));
}

async function save(this: Model, ...args: [SaveOptions?]): Promise<unknown> {
  const [options] = args;
  const isIncluded = isSaveOfInclude(options);
  const isInsert = this.isNewRecord && !savingAlone.has(this) && !inserts.has(this);
  const above = isInsert && !isIncluded && unsavedAbove(this);
  // It saves this record too, unless that is no longer attached to it.
  if (above) await above.save({ transaction: options?.transaction, logging: options?.logging });
  if (above && !this.isNewRecord) return this;
  const saved = await insertOnce(this, options, args);
  if (isInsert) await joinHidden(this, options);
  if (isIncluded) await saveParentsOfJoinRow(this, options!);
  return saved;
}

/** What is attached to some records, by association, at every depth. */
type Shape = Map<string, Shape>;

function shapeOf(records: Model[], above: Model[] = []): Shape {
  const own =
    above.length > DEEPEST_GRAPH ? [] : records.filter((record) => !above.includes(record));
  const names = own.flatMap((record) =>
    attachedAssociations(record).filter((name) =>
      Object.hasOwn(modelOf(record).associations, name),
    ),
  );
  const below = (name: string): Model[] => [
    ...new Set(own.flatMap((each) => recordsAt(each, name))),
  ];
  return new Map(
    [...new Set(names)].map((name) => [name, shapeOf(below(name), [...above, own[0]])]),
  );
}

/** One query for each record: joined into one, a deep graph would pass the databases' limits. */
async function reloadBelow(record: Model, shape: Shape, options: FindOptions): Promise<void> {
  for (const [name, below] of shape) {
    if (below.size === 0) continue;
    const { through } = modelOf(record).associations[name] as KeyedAssociation;
    for (const each of recordsAt(record, name)) {
      const [row] = through ? recordsAt(each, through.model.name) : [];
      const include = [...below.keys()]
        .filter((association) => Object.hasOwn(modelOf(each).associations, association))
        .map((association) => ({ association, required: false }));
      await each.reload({ ...options, include });
      if (row) attach(each, through!.model.name, row, false);
      await reloadBelow(each, below, options);
    }
  }
}

async function reload(this: Model, ...args: [FindOptions?]): Promise<unknown> {
  const [{ include, transaction, logging } = {}] = args;
  const shape = include ? new Map() : shapeOf([this]);
  const reloaded: unknown = await Reflect.apply(modelOf(this).prototype.reload, this, args);
  await reloadBelow(this, shape, { transaction, logging });
  return reloaded;
}

function give(record: Model, methods: Record<string, unknown>): void {
  for (const [name, value] of Object.entries(methods)) {
    if (Object.hasOwn(record, name)) continue;
    Object.defineProperty(record, name, { value, writable: true, configurable: true });
  }
}

/** Has a record, and the unsaved ones that were just attached to it, save and reload as a graph. */
export function asGraph(record: Model, attached: unknown): void {
  give(record, { save, reload });
  for (const each of [attached].flat())
    if (isInstance(each) && each.isNewRecord) give(each, { save });
}
