// A model's associations: the relations that its ORM declares, and those that foreign keys imply.
import {
  findTable,
  type Catalogue,
  type ForeignKey,
  type Table,
} from '../../database/catalogue/catalogue';
import type { Covering, Model, ModelAssociation } from '../../factory/adapter';
import { factoryNameOf } from '../../factory/definition/find-factory';
import { modelOfTable } from '../../factory/definition/find-model';
import { remember } from '../../factory/values';
import { camelCase, plural, singular, withoutId } from './names';
import type { KeyPairs, Relation, RowModel } from './row-model';

/** An association with all of its columns. The language knows it by one of them. */
export interface Link extends ModelAssociation {
  keys: KeyPairs;
  /** Set where a foreign key implies it, and no relation declares it. */
  isImplied?: boolean;
}

/** A foreign key between the tables of two models. */
interface Reference {
  table: Table;
  parentTable: Table;
  key: ForeignKey;
  child: Model;
  parent: Model;
  keys: KeyPairs;
  main: readonly [string, string];
}

const keysByParent = new WeakMap<Catalogue, Map<Table | undefined, [Table, ForeignKey][]>>();

function keysPointingAt(parent: Table, catalogue: Catalogue): [Table, ForeignKey][] {
  const index = remember(keysByParent, catalogue, () => {
    const found = new Map<Table | undefined, [Table, ForeignKey][]>();
    for (const table of catalogue.tables.filter(({ partitionOf }) => !partitionOf)) {
      for (const key of table.foreignKeys) {
        const target = findTable(catalogue, key.parent.table, key.parent.schema);
        remember(found, target, () => []).push([table, key]);
      }
    }
    return found;
  });
  return index.get(parent) ?? [];
}

/** Of a composite key's columns, the last that the fewest other keys share: not the tenant's. */
function mainIndex(table: Table, columns: readonly string[]): number {
  const uses = columns.map(
    (column) => table.foreignKeys.filter((key) => key.columns.includes(column)).length,
  );
  return uses.lastIndexOf(Math.min(...uses));
}

export function coveringOf(model: RowModel): Covering {
  const attributeOf = (column: string): string | undefined =>
    model.fields.find((field) => field.column.toLowerCase() === column.toLowerCase())?.name;
  return {
    model,
    attributeOf: (column) =>
      model.fields.find((field) => field.column === column)?.name ?? attributeOf(column),
  };
}

/** Nothing if a model lacks one of its columns. `own` stands for its table, whatever else covers that. */
function referenceOf(table: Table, key: ForeignKey, own: RowModel): Reference | undefined {
  const parentTable = findTable(own.database.catalogue, key.parent.table, key.parent.schema);
  const [child, parent] = [table, parentTable].map((each) =>
    each === own.table ? coveringOf(own) : each && modelOfTable(each),
  );
  if (!child || !parent) return undefined;
  const keys = key.columns.map(
    (column, at) =>
      [child.attributeOf(column)!, parent.attributeOf(key.parent.columns[at])!] as const,
  );
  if (!keys.flat().every(Boolean)) return undefined;
  const main = keys[mainIndex(table, key.columns)];
  return {
    table,
    parentTable: parentTable!,
    key,
    child: child.model,
    parent: parent.model,
    keys,
    main,
  };
}

function linkOf(
  name: string,
  kind: Link['kind'],
  target: Model,
  keys: KeyPairs,
  [foreignKey, referencedKey]: readonly [string, string],
): Link {
  return { name, kind, target, keys, foreignKey, referencedKey, scope: {} };
}

function mainOf(pointing: RowModel, keys: KeyPairs): readonly [string, string] {
  const columns = keys.map(([name]) => pointing.fields.find((each) => each.name === name)!.column);
  return keys[mainIndex(pointing.table, columns)];
}

function throughOf(join: Model, toOwner: Link, toTarget: Link): Link['through'] {
  return { model: join, name: factoryNameOf(join.name), toOwner, toTarget };
}

function declaredLink(model: RowModel, { name, kind, target, keys, through }: Relation): Link {
  const main = mainOf(through?.model ?? (kind === 'parent' ? model : target), keys);
  const link = linkOf(name, kind, target, keys, main);
  if (!through) return link;
  const other = mainOf(through.model, through.keys);
  const toOwner = linkOf(main[0], 'parent', model, keys, main);
  const toTarget = linkOf(other[0], 'parent', target, through.keys, other);
  return { ...link, through: throughOf(through.model, toOwner, toTarget) };
}

/** The key less `_id`, or else the parent's table, after the key if several keys lead there. */
function parentName({ table, parentTable, key, main: [own] }: Reference): string {
  const ofTable = singular(parentTable.name.replace(/^\p{Lu}(?=\p{Ll})/u, (s) => s.toLowerCase()));
  const rivals = table.foreignKeys.filter(({ parent }) => parent.table === key.parent.table);
  const isTaken = table.columns.some(({ name }) => camelCase(name) === camelCase(ofTable));
  return withoutId(own) ?? (rivals.length > 1 || isTaken ? `${own}_${ofTable}` : ofTable);
}

function isUnique(table: Table, columns: readonly string[]): boolean {
  return table.uniqueIndexes.some(
    (index) => !index.where && index.columns.every((column) => columns.includes(column)),
  );
}

/** The key by which a row of the reference's table joins its parent to one other. */
function otherEnd({ table, key }: Reference): ForeignKey | undefined {
  const others = table.foreignKeys.filter((other) => other !== key);
  const isRequired = ({ columns }: ForeignKey): boolean =>
    table.columns.every(({ name, nullable }) => !nullable || !columns.includes(name));
  const required = others.filter(isRequired);
  if (isUnique(table, key.columns)) return undefined;
  return (
    others.find((other) => isUnique(table, [...key.columns, ...other.columns])) ??
    (isRequired(key) && required.length === 1 ? required[0] : undefined)
  );
}

const parentLink = (reference: Reference): Link =>
  linkOf(parentName(reference), 'parent', reference.parent, reference.keys, reference.main);

function childLinks(reference: Reference, all: Reference[]): Link[] {
  const { table, key, child, keys, main } = reference;
  const kind = isUnique(table, key.columns) ? 'child' : 'children';
  const role = parentName(reference);
  const hasRivals = all.some((other) => other.table === table && other !== reference);
  const base = factoryNameOf(singular(table.name));
  const name = `${hasRivals ? `${role}_` : ''}${kind === 'child' ? base : plural(base)}`;
  const isTree = table === reference.parentTable && role === 'parent' && kind === 'children';
  return [...(isTree ? ['children'] : []), name].map((each) =>
    linkOf(each, kind, child, keys, main),
  );
}

function joinedLinks(reference: Reference, model: RowModel): Link[] {
  const key = otherEnd(reference);
  const other = key && referenceOf(reference.table, key, model);
  if (!other) return [];
  const { child, keys, main } = reference;
  const through = throughOf(child, parentLink(reference), parentLink(other));
  return [{ ...linkOf(plural(parentName(other)), 'children', other.parent, keys, main), through }];
}

/** What two links have in common if they are one relation. */
function identityOf({ kind, target, keys, through }: Link): string {
  const pointing = keys.map(([name]) => name).sort();
  return JSON.stringify([kind === 'parent' || target.name, through?.name, pointing]);
}

export function linksOf(model: RowModel): Map<string, Link> {
  const { table, fields, database } = model;
  const declared = model.relations().map((relation) => declaredLink(model, relation));
  const parents = table.foreignKeys.flatMap((key) => referenceOf(table, key, model) ?? []);
  const children = keysPointingAt(table, database.catalogue).flatMap(
    ([child, key]) => referenceOf(child, key, model) ?? [],
  );
  const implied = [
    ...parents.map(parentLink),
    ...children.flatMap((reference) => childLinks(reference, children)),
    ...children.flatMap((reference) => joinedLinks(reference, model)),
  ];

  const links = new Map(declared.map((link) => [link.name, link]));
  const known = new Set(declared.map(identityOf));
  for (const link of implied.filter((each) => !known.has(identityOf(each)))) {
    // Like a factory, children go by their table's own name and by its camel case.
    const spellings = model.keepsNames ? [link.name] : [];
    if (!model.keepsNames || link.kind !== 'parent') spellings.push(camelCase(link.name));
    for (const name of spellings) {
      const isFree = !links.has(name) && !fields.some((field) => field.name === name);
      if (isFree) links.set(name, { ...link, name, isImplied: true });
    }
  }
  return links;
}
