// The entities of the project's data sources. `build` cannot wait for one to be initialized.
import type { DataSource, EntityMetadata, EntitySchema } from 'typeorm';
import { realmState } from '../../support/realm-state';
import { projectDatabases, type KnownDatabase } from '../databases';
import { loading } from '../loading';
import { requirePackage } from '../project-packages';
import { entriesOf, loadedEntries } from './globs';
import { decorated, isEntityClass, isEntitySchema } from './internals';
import { projectDatabaseOf, sources } from './watch';

export interface Entity {
  metadata: EntityMetadata;
  /** The data source that it was found in. */
  source: DataSource;
  database: KnownDatabase;
  /** The class, or the schema of an entity that has none. */
  subject: object;
}

export const entities = realmState('typeorm-entities', () => ({
  byKey: new Map<string, Entity>(),
  /** Every class and schema that has been read, also those of before a reset of the modules. */
  listed: new WeakMap<object, Set<KnownDatabase>>(),
  revision: 0,
}));

const listedIn = (source: DataSource): object[] =>
  loadedEntries(entriesOf(source, 'entities')).filter(
    (each): each is object => isEntitySchema(each) || isEntityClass(each),
  );

/** What `initialize` does, but for its import of globs, which is all that it has to wait for. */
function buildMetadata(source: DataSource, listed: object[]): EntityMetadata[] {
  const { EntityMetadataBuilder: Builder } = requirePackage<
    typeof import('typeorm/metadata-builder/EntityMetadataBuilder')
  >('typeorm/metadata-builder/EntityMetadataBuilder');
  const { EntitySchemaTransformer: Transformer } = requirePackage<
    typeof import('typeorm/entity-schema/EntitySchemaTransformer')
  >('typeorm/entity-schema/EntitySchemaTransformer');
  const classes = listed.filter(isEntityClass) as (() => unknown)[];
  const schemas = new Transformer().transform(listed.filter(isEntitySchema));
  return [
    ...(classes.length > 0 ? new Builder(source, decorated()!).build(classes) : []),
    ...new Builder(source, schemas).build(),
  ];
}

function read(source: DataSource, database: KnownDatabase, listed: object[]): void {
  const all = source.isInitialized ? source.entityMetadatas : buildMetadata(source, listed);
  const schemaOf = ({ name }: EntityMetadata): EntitySchema | undefined =>
    listed.filter(isEntitySchema).find(({ options }) => options.name === name);
  for (const metadata of all.filter(({ isJunction }) => !isJunction)) {
    const { target, name, tablePath } = metadata;
    const subject = typeof target === 'function' ? target : schemaOf(metadata)!;
    const key = JSON.stringify([database.target, name, tablePath]);
    entities.byKey.set(key, { metadata, source, database, subject });
  }
  for (const each of listed)
    entities.listed.set(each, new Set(entities.listed.get(each)).add(database));
  entities.revision++;
}

/** A data source that a test makes seldom has an entity that is not known, and then changes nothing. */
export function readEntities(): void {
  sources.areListed ||= !loading.findsDatabases && projectDatabases().length > 0;
  if (sources.unread.size === 0) return;
  const unread = [...sources.unread].map((source) => ({ source, listed: listedIn(source) }));
  for (const { source, listed } of unread.sort((a, b) => b.listed.length - a.listed.length)) {
    const database = projectDatabaseOf(source);
    if (database && listed.some((each) => !entities.listed.get(each)?.has(database)))
      read(source, database, listed);
    // Until then, its database may yet turn out to be the project's.
    if (sources.areListed) sources.unread.delete(source);
  }
}
