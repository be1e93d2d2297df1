// Has `save` write one entity. A factory saves the records that it attaches, each with its own hooks,
// so TypeORM must neither cascade to them nor link them. Listeners still see them on the entity.
import type { EntityMetadata } from 'typeorm';
import type { Subject } from 'typeorm/persistence/Subject';
import { rowFacts } from '../../factory/rows';
import { realmState } from '../../support/realm-state';
import { requirePackage } from '../project-packages';
import { storedNameOf, type Column, type EntityRelation } from './internals';

/** Gives what an entity holds for a column. */
export type ColumnReader = (entity: object, column: Column) => unknown;

const state = realmState('typeorm-saving', () => ({
  attached: new WeakSet<object>(),
  saving: new WeakMap<object, ColumnReader>(),
  patched: new WeakSet<object>(),
  /** How many saves that give a counted column its value are under way. */
  givenIds: new WeakMap<Column, number>(),
}));

export const attachedByFactory = state.attached;

/** What a constructor or a listener has attached is TypeORM's to cascade to, as it always is. */
const isTypeOrms = (other: object): boolean => !state.attached.has(other) && !rowFacts.has(other);

/** TypeORM writes a key that has no property only from a parent, so this stands for one. */
function parentByKey(relation: EntityRelation, entity: object, read: ColumnReader): unknown {
  const keys = relation.joinColumns.map((column) => read(entity, column));
  if (keys.every((key) => key === null)) return null;
  if (keys.some((key) => key == null)) return undefined;
  const parent = {};
  for (const [at, { referencedColumn }] of relation.joinColumns.entries())
    referencedColumn!.setEntityValue(parent, keys[at]);
  state.attached.add(parent);
  return parent;
}

function patchRelations(prototype: EntityRelation): void {
  const { getEntityValue } = prototype;
  prototype.getEntityValue = function (this: EntityRelation, entity, ...rest) {
    const value = getEntityValue.call(this, entity, ...rest);
    const read = state.saving.get(entity);
    if (!read) return value;
    if (this.isWithJoinColumn)
      return value && typeof value === 'object' ? value : parentByKey(this, entity, read);
    const others = [value ?? []].flat().filter(isTypeOrms);
    if (others.length === 0) return undefined;
    return Array.isArray(value) ? others : value;
  };
}

function patchCascades(prototype: EntityMetadata): void {
  const { extractRelationValuesFromEntity: extract } = prototype;
  prototype.extractRelationValuesFromEntity = function (this: EntityMetadata, entity, ...rest) {
    const all = extract.call(this, entity, ...rest);
    return state.saving.has(entity) ? all.filter(([, other]) => isTypeOrms(other)) : all;
  };
}

/**
 * `save` asks a shallow copy of an entity which relations to compare with the stored ones. That lacks
 * those that a factory has attached, so the application's own `save` would link them a second time.
 */
function patchCopies(prototype: Subject): void {
  const { recompute } = prototype;
  prototype.recompute = function (this: Subject) {
    recompute.call(this);
    const { entity, entityWithFulfilledIds: copy, metadata } = this;
    if (!entity || !(rowFacts.has(entity) || state.saving.has(entity))) return;
    for (const relation of metadata.relations.filter((each) => !each.embeddedMetadata)) {
      const value = relation.getEntityValue(copy!) ?? relation.getEntityValue(entity);
      if (value !== undefined) copy![storedNameOf(relation)] = value;
    }
  };
}

/** None of these changes anything for an entity that no factory has touched. */
export function prepareSaving(): void {
  const prototypeOf = <Instance>(file: string): Instance =>
    requirePackage<Record<string, { prototype: Instance }>>(`typeorm/${file}`)[file.split('/')[1]]
      .prototype;
  const subject = prototypeOf<Subject>('persistence/Subject');
  if (state.patched.has(subject)) return;
  state.patched.add(subject);
  patchCopies(subject);
  patchCascades(prototypeOf('metadata/EntityMetadata'));
  patchRelations(prototypeOf('metadata/RelationMetadata'));
}

export async function alone<Result>(
  entities: readonly object[],
  read: ColumnReader,
  save: () => Promise<Result>,
): Promise<Result> {
  for (const entity of entities) state.saving.set(entity, read);
  try {
    return await save();
  } finally {
    for (const entity of entities) state.saving.delete(entity);
  }
}

/** On PostgreSQL, TypeORM leaves a column of this one strategy out of an insert, whatever it holds. */
export async function keepingId(column: Column, save: () => Promise<unknown>): Promise<void> {
  const count = (change: number): void => {
    const underWay = (state.givenIds.get(column) ?? 0) + change;
    state.givenIds.set(column, underWay);
    column.generationStrategy = underWay > 0 ? 'rowid' : 'increment';
  };
  count(1);
  await save().finally(() => count(-1));
}
