// How TypeORM's objects are told from others, whichever copy of it made them. With watch.ts,
// metadata.ts and saving.ts, this has all that is used of it beyond its documented interface.
import type { DataSource, EntityMetadata, EntitySchema, FindOperator, Repository } from 'typeorm';

export type Column = EntityMetadata['columns'][number];
export type EntityRelation = EntityMetadata['relations'][number];

const branded =
  <Type>(...brands: string[]) =>
  (value: unknown): value is Type =>
    brands.some((brand) => Object(value)['@instanceof'] === Symbol.for(brand));

export const isDataSource = branded<DataSource>('DataSource');
export const isEntitySchema = branded<EntitySchema>('EntitySchema');
export const isOperator = branded<FindOperator<unknown>>('FindOperator', 'EqualOperator');

export function isRepository(value: object): value is Repository<object> {
  return 'target' in value && 'hasId' in value && 'manager' in value;
}

export function isLibrary(exports: unknown): exports is { DataSource: typeof DataSource } {
  // In a circle of modules it is not there yet.
  if (!Object.hasOwn(Object(exports), 'DataSource')) return false;
  const { DataSource: type } = exports as { DataSource?: typeof DataSource };
  return !!type && !('_isMockFunction' in type) && 'buildMetadatas' in Object(type.prototype);
}

type Storage = ReturnType<typeof import('typeorm').getMetadataArgsStorage>;

/** What the decorators have noted. All copies of TypeORM in a realm share it. */
export const decorated = (): Storage | undefined =>
  Reflect.get(globalThis, 'typeormMetadataArgsStorage');

export const isEntityClass = (value: unknown): boolean =>
  typeof value === 'function' && !!decorated()?.tables.some(({ target }) => target === value);

/** A lazy relation gives a promise of what is kept under another name. */
export const storedNameOf = ({ isLazy, propertyName }: EntityRelation): string =>
  isLazy ? `__${propertyName}__` : propertyName;
