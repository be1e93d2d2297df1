import {
  emptyTable,
  findNamed,
  type Catalogue,
  type CatalogueReader,
  type Query,
  type Table,
  type TableColumn,
} from '../catalogue/catalogue';
import { columnsIn, replacesNulls } from '../catalogue/expressions';
import { closing, isKeyword, tokensOf } from '../sql/tokens';
import { quote, syntax as grammar } from './syntax';

// In capitals: an ORM may take a query of `sqlite_master` for its own, and keep only the names.
const OBJECTS = 'SELECT type, name, tbl_name AS owner, sql FROM SQLITE_MASTER';
const TABLES = `(${OBJECTS} WHERE type = 'table' AND name NOT LIKE 'sqlite!_%' ESCAPE '!'
  AND sql NOT LIKE 'CREATE VIRTUAL%') t`;
const COLUMNS = `SELECT t.owner, c.name, c.type, c."notnull" AS required, c.dflt_value AS fallback,
    c.pk, c.hidden FROM ${TABLES}, pragma_table_xinfo(t.name) c ORDER BY c.cid`;
const INDEXES = `SELECT t.owner, i.name, i.origin, c.name AS "column"
  FROM ${TABLES}, pragma_index_list(t.name) i, pragma_index_info(i.name) c
  WHERE i."unique" ORDER BY i.seq DESC, c.seqno`;
const FOREIGN_KEYS = `SELECT t.owner, k.id, k."table" AS parent, k."from" AS own, k."to" AS referenced
  FROM ${TABLES}, pragma_foreign_key_list(t.name) k ORDER BY k.id DESC, k.seq`;

type Row = Record<string, string>;

/** SQLite keeps checks only in the table's definition. It calls one with no name by its text. */
function addChecks(table: Table, definition: string): void {
  if (!/check/i.test(definition)) return;
  const tokens = tokensOf(definition, grammar);
  tokens.forEach((token, at) => {
    if (!isKeyword(token, 'check') || !isKeyword(tokens[at + 1], '(')) return;
    const sql = definition.slice(tokens[at + 1].end, tokens[closing(tokens, at + 1)].start).trim();
    const isNamed = isKeyword(tokens[at - 2], 'constraint');
    table.checks.push({ name: isNamed ? tokens[at - 1].value : sql, sql });
  });
}

function addColumns(table: Table, rows: Row[], definition: string): void {
  const options = definition.slice(definition.lastIndexOf(')'));
  const keys = rows.filter(({ pk }) => pk);
  const isRowId = keys.length === 1 && /^integer$/i.test(keys[0].type) && !/rowid/i.test(options);
  for (const { name, type, required, fallback, pk, hidden } of rows) {
    const column: TableColumn = { name, type, nullable: !required };
    if (hidden) column.filledBy = 'expression';
    else if (pk && isRowId) Object.assign(column, { filledBy: 'counter', nullable: false });
    else if (fallback !== null && !/^null$/i.test(fallback)) column.default = fallback;
    if (column.filledBy !== 'counter' && (!/strict/i.test(options) || /^any$/i.test(type))) {
      column.unenforced = true;
    }
    table.columns.push(column);
  }
  if (isRowId) table.uniqueIndexes.push({ name: 'rowid', columns: [keys[0].name], primary: true });
}

function addIndex(table: Table, rows: Row[], definition: string | undefined): void {
  const [{ name, origin }] = rows;
  const columns = rows.flatMap(({ column }) => column ?? []);
  if (!definition) {
    table.uniqueIndexes.push({ name, columns, primary: origin === 'pk' || undefined });
    return;
  }
  const tokens = tokensOf(definition, grammar);
  const open = tokens.findIndex((token) => isKeyword(token, '('));
  const close = closing(tokens, open);
  const indexed = definition.slice(tokens[open].end, tokens[close].start);
  table.uniqueIndexes.push({
    name,
    columns: columns.length === rows.length ? columns : columnsIn(indexed, table, grammar),
    where: tokens[close + 2] && definition.slice(tokens[close + 2].start, tokens.at(-1)?.end),
    nullsCollide: replacesNulls(indexed) || undefined,
  });
}

function grouped(rows: Row[], key: string): Map<string, Row[]> {
  const groups = new Map<string, Row[]>();
  for (const row of rows) groups.set(row[key], [...(groups.get(row[key]) ?? []), row]);
  return groups;
}

async function read(query: Query): Promise<Catalogue> {
  const objects = await query(OBJECTS);
  const named = objects.filter(({ type }) => type !== 'trigger');
  const definitions = new Map(named.map(({ name, sql }) => [name, sql]));
  const indexes = grouped(await query(INDEXES), 'owner');
  const keys = grouped(await query(FOREIGN_KEYS), 'owner');
  const tables = [...grouped(await query(COLUMNS), 'owner')].map(([name, columns]) => {
    const table = emptyTable(name);
    addColumns(table, columns, definitions.get(name) as string);
    addChecks(table, definitions.get(name) as string);
    for (const [index, rows] of grouped(indexes.get(name) ?? [], 'name')) {
      addIndex(table, rows, definitions.get(index));
    }
    return table;
  });
  for (const table of tables) {
    for (const rows of grouped(keys.get(table.name) ?? [], 'id').values()) {
      const parent = findNamed(tables, rows[0].parent);
      const primary = parent?.uniqueIndexes.find((index) => index.primary)?.columns ?? [];
      const columns = rows.map(({ own }) => own);
      const referenced = rows.map((row, at) => row.referenced ?? primary[at]);
      if (!parent || !referenced.every(Boolean)) continue;
      const to = { table: parent.name, columns: referenced };
      table.foreignKeys.push({ name: columns.join(', '), columns, parent: to, deferrable: true });
    }
  }
  for (const { type, owner, sql } of objects) {
    const table = type === 'trigger' && /\binsert\s+on\b/i.test(sql) && findNamed(tables, owner);
    if (table) table.hasInsertTrigger = true;
  }
  const views = objects.filter(({ type }) => type === 'view').map(({ name }) => ({ name }));
  return {
    grammar,
    caselessLike: true,
    deferKeys: 'PRAGMA defer_foreign_keys = ON',
    tables,
    views,
  };
}

export const catalogueReader: CatalogueReader = {
  read,
  quote: {
    table: ({ name }) => quote(name),
    column: quote,
    asText: (sql) => `CAST(${sql} AS TEXT)`,
  },
};
