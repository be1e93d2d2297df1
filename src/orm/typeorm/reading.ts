// Finds an entity's rows through TypeORM's query builder, so that its transformers and listeners run.
import type { ObjectLiteral, Repository, SelectQueryBuilder } from 'typeorm';
import type { Values } from '../../factory/adapter';
import type { RowFilter, RowSearch } from '../rows/row-model';
import { findWhere } from './conditions';
import type { EntityField, Shape } from './shape';

const ALIAS = 'record';

type Query = SelectQueryBuilder<ObjectLiteral>;
type Escaper = Pick<Query, 'escape'>;

/** By their columns, since TypeORM has no name for some. `of` is the table's alias. */
export function clausesOf(
  query: Escaper,
  shape: Shape,
  { where, filled = [] }: RowFilter,
  of?: string,
): [sql: string, parameters: Values] {
  const parameters: Values = {};
  const clauses = shape.fields.flatMap((field, at) => {
    const column = columnSql(query, field, of);
    if (!Object.hasOwn(where, field.name))
      return filled.includes(field.name) ? `${column} IS NOT NULL` : [];
    if (where[field.name] === null) return `${column} IS NULL`;
    parameters[`field_${at}`] = field.toColumn!(where[field.name]);
    return `${column} = :field_${at}`;
  });
  return [clauses.join(' AND ') || '1 = 1', parameters];
}

const columnSql = (query: Escaper, { column }: EntityField, of?: string): string =>
  (of ? [of, column] : [column]).map((name) => query.escape(name)).join('.');

export function select(repository: Repository<object>, shape: Shape, filter: RowFilter): Query {
  const query = repository.createQueryBuilder(ALIAS);
  if (filter.withDeleted) query.withDeleted();
  if (filter.condition !== undefined)
    query.setFindOptions({ where: findWhere(shape, filter.condition), loadEagerRelations: false });
  return query.andWhere(...clausesOf(query, shape, filter, ALIAS));
}

/** The entities have every column: also those with `select: false`, and those with no property. */
export async function findEntities(
  repository: Repository<object>,
  shape: Shape,
  { limit, isNewestFirst, ...filter }: RowSearch,
): Promise<object[]> {
  const query = select(repository, shape, filter).orderBy();
  const keys = shape.fields.filter(({ metadata }) => metadata.isPrimary);
  const hidden = shape.fields.filter(({ isHidden }) => isHidden);
  const aliasOf = (field: EntityField): string => `field_${shape.fields.indexOf(field)}`;
  for (const field of new Set([...keys, ...hidden]))
    query.addSelect(columnSql(query, field, ALIAS), aliasOf(field));
  for (const { metadata, isHidden } of shape.fields)
    if (!metadata.isSelect && !isHidden) query.addSelect(`${ALIAS}.${metadata.propertyPath}`);
  for (const key of keys)
    query.addOrderBy(columnSql(query, key, ALIAS), isNewestFirst ? 'DESC' : 'ASC');
  // A condition on children gives a row once for each.
  if (filter.condition === undefined) query.limit(limit);

  const { entities, raw } = await query.getRawAndEntities<Values>();
  const keyOf = (row: Values): string => JSON.stringify(keys.map((key) => row[aliasOf(key)]));
  const rows = [...new Map(raw.map((row) => [keyOf(row), row])).values()];
  const { driver } = repository.manager.connection;
  for (const [at, entity] of entities.entries()) {
    for (const field of hidden) {
      const column = field.metadata.referencedColumn ?? field.metadata;
      shape.set(entity, field.name, driver.prepareHydratedValue(rows[at][aliasOf(field)], column));
    }
  }
  return entities.slice(0, limit);
}
