// The relations that a database was given, in the form of 0.45 or of 1.0.
import type { Values } from '../../factory/adapter';
import type { KeyPairs, Relation, RowModel } from '../rows/row-model';
import { columnsOf, entityKindOf, identityOf, isTable, schemaOf } from './internals';
import type { Column, Database, Table } from './internals';

interface OldRelation {
  sourceTable: Table;
  referencedTable: Table;
  relationName?: string;
  config?: { fields?: Column[]; references: Column[] };
}

type NewColumns = { _: { key: string } }[];

interface NewRelation {
  targetTable: object;
  sourceColumns: NewColumns;
  targetColumns: NewColumns;
  throughTable?: Table;
  through?: { source: NewColumns; target: NewColumns };
}

/** Each list has keys of fields. `joining` has the join table's for `own`, and then for `theirs`. */
interface Ends {
  target: object;
  own: string[];
  theirs: string[];
  join?: Table;
  joining?: [string[], string[]];
}

function declaredFor(db: Database, table: Table): Values {
  const key = Object.entries(schemaOf(db)).find(
    ([, other]) => isTable(other) && identityOf(other) === identityOf(table),
  )?.[0];
  return (key && (db._.relations?.[key] ?? db._.schema?.[key])?.relations) || {};
}

/** Only one side has the columns. Nothing where Drizzle could not tell the other side either. */
function oldEnds(db: Database, relation: OldRelation): Ends | undefined {
  const { sourceTable, referencedTable: target, relationName, config } = relation;
  const keys = (table: Table, columns: Column[]): string[] =>
    columns.map(
      (column) => Object.entries(columnsOf(table)).find(([, each]) => each === column)![0],
    );
  if (config?.fields) {
    return {
      target,
      own: keys(sourceTable, config.fields),
      theirs: keys(target, config.references),
    };
  }
  const reverse = (Object.values(declaredFor(db, target)) as OldRelation[]).filter(
    (other) =>
      other.config?.fields &&
      other.referencedTable === sourceTable &&
      other.relationName === relationName,
  );
  const ends = reverse.length === 1 ? oldEnds(db, reverse[0]) : undefined;
  return ends && { target, own: ends.theirs, theirs: ends.own };
}

function newEnds(relation: NewRelation): Ends {
  const keys = (columns: NewColumns): string[] => columns.map(({ _ }) => _.key);
  const { targetTable: target, sourceColumns, targetColumns, throughTable, through } = relation;
  const joining = through && ([keys(through.source), keys(through.target)] as Ends['joining']);
  return {
    target,
    own: keys(sourceColumns),
    theirs: keys(targetColumns),
    join: throughTable,
    joining,
  };
}

const pairs = (pointing: string[], pointedAt: string[]): KeyPairs =>
  pointing.map((name, at) => [name, pointedAt[at]]);

/** How surely these fields point at the other model: a foreign key does, and a primary key hardly. */
function pointing(model: RowModel, names: string[], other: RowModel): number {
  const columns = model.fields
    .filter(({ name }) => names.includes(name))
    .map(({ column }) => column);
  const isOn = (key: { columns: string[] }): boolean =>
    columns.every((each) => key.columns.includes(each));
  const { foreignKeys, uniqueIndexes } = model.table;
  if (foreignKeys.some((key) => isOn(key) && key.parent.table === other.table.name)) return 2;
  const isOwnKey = uniqueIndexes.some(
    (index) => index.primary && isOn(index) && index.columns.length === columns.length,
  );
  return isOwnKey ? 0 : 1;
}

export function relationsOf(
  db: Database,
  table: Table,
  modelOf: (table: object) => RowModel | undefined,
): Relation[] {
  const model = modelOf(table)!;
  return Object.entries(declaredFor(db, table)).flatMap(([name, declared]): Relation[] => {
    const kind = entityKindOf(declared)!;
    const ends = kind.endsWith('V2')
      ? newEnds(declared as NewRelation)
      : oldEnds(db, declared as OldRelation);
    const target = ends && modelOf(ends.target);
    if (!target) return [];
    const { own, theirs, join, joining } = ends;
    if (join) {
      const joinModel = modelOf(join);
      if (!joinModel) return [];
      const through = { model: joinModel, keys: pairs(joining![1], theirs) };
      return [{ name, kind: 'children', target, keys: pairs(joining![0], own), through }];
    }
    if (kind.startsWith('Many'))
      return [{ name, kind: 'children', target, keys: pairs(theirs, own) }];
    // `one` serves both ends of a relation.
    return pointing(model, own, target) >= pointing(target, theirs, model)
      ? [{ name, kind: 'parent', target, keys: pairs(own, theirs) }]
      : [{ name, kind: 'child', target, keys: pairs(theirs, own) }];
  });
}
