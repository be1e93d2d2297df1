// An entity's relations, with the fields that join their ends.
import type { EntityMetadata } from 'typeorm';
import { findTable } from '../../database/catalogue/catalogue';
import { modelOfTable } from '../../factory/definition/find-model';
import type { KeyPairs, Relation, RowModel } from '../rows/row-model';
import type { Column, EntityRelation } from './internals';
import type { Shape } from './shape';

export interface Shaped extends RowModel {
  readonly shape: Shape;
}

type Namer = (column: Column) => string | undefined;

const namerOf =
  ({ shape }: Shaped): Namer =>
  (column) =>
    shape.fieldAt(column)?.name;

function pairsOf(columns: Column[], pointing: Namer, pointedAt: Namer): KeyPairs | undefined {
  const pairs = columns.map(
    (each) => [pointing(each)!, pointedAt(each.referencedColumn!)!] as const,
  );
  return pairs.length > 0 && pairs.flat().every(Boolean) ? pairs : undefined;
}

/** The join rows are those of an entity on the junction's table, or else the table's own. */
function manyToMany(relation: EntityRelation, own: Shaped, target: Shaped): Relation | undefined {
  const owner = relation.isOwning ? relation : relation.inverseRelation;
  const junction = owner?.junctionEntityMetadata;
  const table = junction && findTable(own.database.catalogue, junction.tableName, junction.schema);
  const covering = table && modelOfTable(table);
  if (!covering) return undefined;
  const ends = [owner!.joinColumns, owner!.inverseJoinColumns];
  const [toOwn, toTarget] = relation.isOwning ? ends : ends.reverse();
  const ofJoin: Namer = ({ databaseName }) => covering.attributeOf(databaseName);
  const keys = pairsOf(toOwn, ofJoin, namerOf(own));
  const others = pairsOf(toTarget, ofJoin, namerOf(target));
  const through = others && { model: covering.model as RowModel, keys: others };
  return (
    keys && through && { name: relation.propertyPath, kind: 'children', target, keys, through }
  );
}

function relationOf(relation: EntityRelation, own: Shaped, target: Shaped): Relation | undefined {
  if (relation.isManyToMany) return manyToMany(relation, own, target);
  const name = relation.propertyPath;
  if (relation.isWithJoinColumn) {
    const keys = pairsOf(relation.joinColumns, namerOf(own), namerOf(target));
    return keys && { name, kind: 'parent', target, keys };
  }
  const keys = pairsOf(relation.inverseRelation?.joinColumns ?? [], namerOf(target), namerOf(own));
  return keys && { name, kind: relation.isOneToOne ? 'child' : 'children', target, keys };
}

export function relationsOf(
  own: Shaped,
  modelOf: (metadata: EntityMetadata) => Shaped | undefined,
): Relation[] {
  return own.shape.relations.flatMap((relation) => {
    const target = modelOf(relation.inverseEntityMetadata);
    return (target && relationOf(relation, own, target)) ?? [];
  });
}
