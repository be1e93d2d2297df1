// A model for each entity that its database has a table for.
import type { EntityMetadata } from 'typeorm';
import { findTable } from '../../database/catalogue/catalogue';
import { UnknownModelError } from '../../factory/errors/errors';
import { looseName, remember } from '../../factory/values';
import { realmState } from '../../support/realm-state';
import { catalogues, type KnownDatabase } from '../databases';
import { rowDatabaseAt } from '../rows/database';
import { rowOrm } from '../rows/orm';
import { EntityModel } from './entity-model';
import { isEntityClass, isEntitySchema, isRepository } from './internals';
import { entities, readEntities, type Entity } from './metadata';
import { prepareSaving } from './saving';
import { projectDatabaseOf } from './watch';

const cache = realmState('typeorm-models', () => ({
  key: '',
  models: [] as EntityModel[],
  /** By the entities' names. */
  named: new Map<string, EntityModel[]>(),
}));

function modelIn(database: KnownDatabase, other: EntityMetadata): EntityModel | undefined {
  return cache.named
    .get(other.name)
    ?.find(
      ({ entity }) => entity.database === database && entity.metadata.tablePath === other.tablePath,
    );
}

function modelOf(entity: Entity): EntityModel[] {
  const { tableName, schema, tableType } = entity.metadata;
  const database = tableType !== 'view' && rowDatabaseAt(entity.database.target);
  const table = database && findTable(database.catalogue, tableName, schema);
  if (!table) return [];
  return [new EntityModel(entity, database, table, (other) => modelIn(entity.database, other))];
}

function models(): EntityModel[] {
  readEntities();
  const key = `${catalogues.revision} ${entities.revision}`;
  if (cache.key === key) return cache.models;
  // The first model of a table stands for it, so subclasses come after their root.
  const rank = ({ metadata }: Entity): number => Number(Boolean(metadata.parentEntityMetadata));
  const all = [...entities.byKey.values()].sort((one, other) => rank(one) - rank(other));
  if (all.length > 0) prepareSaving();
  cache.models = all.flatMap(modelOf);
  cache.named = new Map();
  for (const model of cache.models) remember(cache.named, model.name, () => []).push(model);
  cache.key = key;
  return cache.models;
}

const targetOf = (subject: unknown): unknown =>
  isEntitySchema(subject) ? (subject.options.target ?? subject) : subject;

/** In a project with no data source of its own, an entity's class is a class like any other. */
function nameOf(subject: object): string | undefined {
  const target = targetOf(isRepository(subject) ? subject.target : subject);
  if (typeof target === 'string') return target;
  if (isEntitySchema(target)) return target.options.name;
  if (typeof target !== 'function' || target === Object) return undefined;
  models();
  const isListed = cache.named.get(target.name)?.some(({ entity }) => entity.subject === target);
  return isListed || (entities.byKey.size > 0 && isEntityClass(target)) ? target.name : undefined;
}

function hasNoModel(name: string): Error {
  const { metadata } = [...entities.byKey.values()].find((it) => it.metadata.name === name) ?? {};
  if (metadata?.tableType === 'view')
    return new UnknownModelError(
      `${name} is a view, which has no factory. Create what it selects.`,
    );
  return new UnknownModelError(
    metadata
      ? `The database has no table "${metadata.tableName}" for ${name}. Add a migration if it is ` +
          'new, or check `schema` in factory-jest.config.'
      : `No DataSource of the project has the entity ${name}. Add it to \`entities\`, or check ` +
          '`models` in factory-jest.config.',
  );
}

function modelFor(subject: object): EntityModel {
  const name = nameOf(subject)!;
  models();
  let namesakes = cache.named.get(name) ?? [];
  const repository = isRepository(subject) ? subject : undefined;
  if (repository) {
    const database = projectDatabaseOf(repository.manager.connection);
    namesakes = namesakes.filter(({ entity }) => entity.database === database);
  }
  const target = targetOf(repository?.target ?? subject);
  const model = namesakes.find(({ entity }) => entity.subject === target) ?? namesakes[0];
  if (model) return model;
  if (!repository || !cache.named.has(name)) throw hasNoModel(name);
  throw new UnknownModelError(
    `This repository of ${name} is on another database than the one that \`models\` leads to.`,
  );
}

const rows = rowOrm({
  name: 'typeorm',
  models,
  nameOf,
  modelFor,
  whyNoModels: () =>
    entities.byKey.size > 0
      ? ''
      : 'No TypeORM DataSource with entities was found. Set `models` in factory-jest.config to ' +
        'the module that exports it, or to a function that returns your NestJS module.',
});

export function modelsWithoutTable(): string[] {
  const served = new Set(models().map(({ entity }) => entity));
  return [...entities.byKey.values()]
    .filter((entity) => !served.has(entity) && entity.metadata.tableType !== 'view')
    .map(({ metadata }) => metadata.name);
}

export const language: typeof rows = {
  ...rows,
  findModel(name) {
    const model = rows.findModel(name);
    if (model) return model;
    const missing = [...entities.byKey.values()].find(
      ({ metadata }) => looseName(metadata.name) === looseName(name),
    );
    if (missing) throw hasNoModel(missing.metadata.name);
    return undefined;
  },
};
