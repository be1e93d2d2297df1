// Where a model and its table disagree.
import type { TableColumn } from '../../../database/catalogue/catalogue';
import type { ModelTable } from '../../../derive/table/model-table';
import { parentAt, referenceOf } from '../associations';
import { columnType, type ColumnType } from '../../../derive/column-type';
import { attributeType, typeText } from '../description/data-types';
import { isMandatory } from '../description/foreign-keys';
import { attributesOf } from '../description/model-facts';
import { uniqueKeysOf } from '../description/unique-keys';
import { storedColumns, timestampsOf, type AnyModel } from '../internals';
import { asInTables } from '../referenced-keys';
import { modelTableOf } from '../table';
import { twinsOf } from '../twins';

/** What a database that lacks a type keeps it in. */
const keptAs: Partial<Record<ColumnType['kind'], ColumnType['kind'][]>> = {
  boolean: ['number'],
  uuid: ['text'],
  json: ['text'],
  // These are types that are not told from text here.
  geometry: ['text'],
  range: ['text'],
};

function differs(own: ColumnType, stored: ColumnType, column: TableColumn): boolean {
  if (own.kind !== stored.kind) {
    if (own.kind === 'choice' && stored.kind === 'text') return !column.unenforced;
    if (own.kind === 'text' && stored.kind === 'binary') return !/^var/i.test(column.type);
    if (own.kind === 'uuid' && stored.kind === 'text' && stored.maxLength !== 36) return true;
    return !keptAs[own.kind]?.includes(stored.kind);
  }
  if (own.kind === 'array' && stored.kind === 'array') return differs(own.of, stored.of, column);
  if (own.kind === 'choice' && stored.kind === 'choice') {
    return `${own.values.toSorted()}` !== `${stored.values.toSorted()}`;
  }
  if (own.kind === 'text' && stored.kind === 'text') return own.maxLength !== stored.maxLength;
  if (own.kind !== 'number' || stored.kind !== 'number') return false;
  // A size that the model leaves open is the database's to choose, and only MySQL has UNSIGNED.
  if (own.scale === undefined) return stored.scale === 0 && /int/i.test(column.type);
  const width = ({ min, max }: typeof own): number => max - min;
  const isWhole = own.scale === 0 && stored.scale === 0;
  if (column.unenforced || (column.filledBy === 'counter' && column.type === 'INTEGER')) {
    return own.scale === 0 && stored.scale !== 0;
  }
  return isWhole
    ? width(own) !== width(stored)
    : stored.scale !== undefined && (own.scale !== stored.scale || own.max !== stored.max);
}

function ofColumns(model: AnyModel, table: ModelTable): string[] {
  return Object.keys(storedColumns(model)).flatMap((name) => {
    const column = table.columnOf(name);
    if (!column || table.attributeOf(column.name) !== name) return [];
    const twins = twinsOf(model).find((names) => names.includes(name)) ?? [name];
    const attribute = attributesOf(model)[name];
    const isRequired = twins.some((twin) => isMandatory(attributesOf(model)[twin]));
    const isKey = table.table.uniqueIndexes.some(
      ({ primary, columns }) => primary && columns.includes(column.name),
    );
    const isSpelled = typeof attribute.type === 'string' && /NOT NULL/i.test(attribute.type);
    const lines: string[] = [];
    if (!column.filledBy && !isKey && !isSpelled && isRequired === column.nullable) {
      if (!isRequired) lines.push(`${name} is NOT NULL only in the table.`);
      else if (!Object.values(timestampsOf(model)).includes(name))
        lines.push(`${name} is \`allowNull: false\` only in the model.`);
    }
    const [own, stored] = [attributeType(attribute.type), columnType(column.type)];
    const isAlike = column.type === '' || column.type.toUpperCase() === typeText(attribute.type);
    if (!isAlike && differs(own, stored, column)) {
      const type = typeText(attribute.type);
      lines.push(`${name} is ${type} in the model, and ${column.type} in the table.`);
    }
    return lines;
  });
}

function ofUniqueKeys(model: AnyModel, table: ModelTable): string[] {
  const text = (names: string[]): string => (names.length > 1 ? `(${names.join(', ')})` : names[0]);
  const canonical = (names: string[]): string =>
    text(
      [
        ...new Set(
          names.map((name) => table.attributeOf(table.columnOf(name)?.name ?? '') ?? name),
        ),
      ].sort(),
    );
  const own = uniqueKeysOf(model).map(({ attributes, partial }) => ({
    key: canonical(attributes),
    partial,
  }));
  const stored = table.table.uniqueIndexes
    .filter(({ columns }) => columns.length > 0)
    .map(({ columns, where }) => ({
      key: text(columns.map((column) => table.attributeOf(column) ?? column).sort()),
      where,
    }));
  // A partial index does not make its columns unique, so a model need not know of it.
  const ofTable = stored
    .filter(({ key, where }) => !where && !own.some((each) => each.key === key))
    .map(({ key }) => `${key} is unique only in the table.`);
  const ofModel = own.flatMap(({ key, partial }) => {
    const indexes = stored.filter((each) => each.key === key);
    if (indexes.length === 0)
      return `${key} is unique only in the model, which stops no duplicate.`;
    if (partial || indexes.some(({ where }) => !where)) return [];
    return `${key} is unique in the model, and in the table only where ${indexes[0].where}.`;
  });
  return [...new Set([...ofTable, ...ofModel])];
}

function ofForeignKeys(model: AnyModel, table: ModelTable): string[] {
  return Object.keys(storedColumns(model)).flatMap((name) => {
    const column = table.columnOf(name)?.name;
    if (!column || table.attributeOf(column) !== name) return [];
    const keys = table.table.foreignKeys.filter(({ columns }) =>
      table.attributesOf(columns)?.includes(name),
    );
    const own = referenceOf(model, name)?.table;
    const [stored] = keys.filter(({ columns }) => columns.length === 1);
    // Without schemas, a table's name has the schema's in front.
    const isOwn = ({ parent }: (typeof keys)[number]): boolean =>
      `.${parent.table}`.toLowerCase().endsWith(`.${own}`.toLowerCase());
    if (own === undefined) {
      return stored ? [`${name} refers to "${stored.parent.table}" only in the table.`] : [];
    }
    const association = parentAt(model, name);
    const key = association && asInTables(model, association)?.referencedKey;
    if (keys.some(isOwn)) {
      if (!key || key === association.referencedKey) return [];
      return [
        `${name} refers to ${own}.${association.referencedKey} in the model, and to its ${key} in the table.`,
      ];
    }
    return stored
      ? [`${name} refers to "${own}" in the model, and to "${stored.parent.table}" in the table.`]
      : [`${name} refers to "${own}" only in the model.`];
  });
}

export function drift(model: AnyModel): string[] {
  const table = modelTableOf(model);
  return table ? [ofColumns, ofUniqueKeys, ofForeignKeys].flatMap((of) => of(model, table)) : [];
}
