import {
  emptyTable,
  findNamed,
  type Catalogue,
  type CatalogueReader,
  type Check,
  type Query,
  type Table,
  type TableColumn,
} from '../catalogue/catalogue';
import { columnsIn, replacesNulls } from '../catalogue/expressions';
import { markFilledByTrigger } from '../catalogue/triggers';
import { closing, isKeyword, tokensOf } from '../sql/tokens';
import { quote, quoteText, syntax } from './syntax';

/** The server writes strings in single quotes, and under ANSI_QUOTES names in double ones. */
const grammar: Catalogue['grammar'] = { ...syntax, stringQuotes: "'", nameQuotes: '`"' };

// Joins within information_schema are slow on MariaDB, so each view is read on its own.
const TABLES = `SELECT table_name AS owner, VERSION() AS version FROM information_schema.tables
  WHERE table_schema = DATABASE() AND table_type IN ('BASE TABLE', 'SYSTEM VERSIONED')`;
const VIEWS = `SELECT table_name AS name FROM information_schema.tables
  WHERE table_schema = DATABASE() AND table_type = 'VIEW'`;
/** Those by hash or by key take every row. */
const PARTITIONS = `SELECT DISTINCT table_name AS owner, partition_method AS method,
    partition_expression AS expression, partition_description AS bounds
  FROM information_schema.partitions
  WHERE table_schema = DATABASE() AND partition_method REGEXP '^(RANGE|LIST)'`;
const COLUMNS = `SELECT table_name AS owner, column_name AS name, column_type AS type,
    is_nullable AS nullable, column_default AS fallback, extra AS extra, collation_name AS ordering
  FROM information_schema.columns WHERE table_schema = DATABASE() ORDER BY ordinal_position`;
/** MySQL has a column for an indexed expression, and MariaDB has none. */
const INDEXES = `SELECT * FROM information_schema.statistics
  WHERE table_schema = DATABASE() AND non_unique = 0 ORDER BY seq_in_index`;
const FOREIGN_KEYS = `SELECT table_name AS owner, constraint_name AS name, column_name AS own,
    referenced_table_name AS parent, referenced_column_name AS referenced
  FROM information_schema.key_column_usage
  WHERE table_schema = DATABASE() AND referenced_table_schema = DATABASE() ORDER BY ordinal_position`;
const CHECKED = `SELECT * FROM information_schema.table_constraints
  WHERE table_schema = DATABASE() AND constraint_type = 'CHECK'`;
const CHECKS = `SELECT * FROM information_schema.check_constraints
  WHERE constraint_schema = DATABASE()`;
const TRIGGERS = `SELECT event_object_table AS owner, action_timing AS timing, action_statement AS body
  FROM information_schema.triggers WHERE trigger_schema = DATABASE() AND event_manipulation = 'INSERT'`;

/** MariaDB gives a default as SQL. MySQL gives a plain one as its bare value. */
function defaultOf(
  { fallback, extra }: Record<string, string>,
  isMariaDb: boolean,
): string | undefined {
  if (fallback === undefined || (isMariaDb && fallback === 'NULL')) return undefined;
  if (isMariaDb || /DEFAULT_GENERATED/.test(extra) || /^CURRENT_TIMESTAMP/.test(fallback))
    return fallback;
  return quoteText(fallback);
}

function columnOf(row: Record<string, string>, isMariaDb: boolean): TableColumn {
  const { name, type, extra = '' } = row;
  const column: TableColumn = { name, type, nullable: row.nullable === 'YES' };
  if (/auto_increment/i.test(extra)) column.filledBy = 'counter';
  else if (/\b(VIRTUAL|STORED) GENERATED/.test(extra)) column.filledBy = 'expression';
  else column.default = defaultOf(row, isMariaDb);
  if (row.ordering?.endsWith('_ci')) column.caseless = true;
  return column;
}

function addIndexed(table: Table, row: Record<string, string>): void {
  const { index_name: name, column_name: column, sub_part: prefix, expression = '' } = row;
  let index = findNamed(table.uniqueIndexes, name);
  if (!index) table.uniqueIndexes.push((index = { name, columns: [] }));
  if (name === 'PRIMARY') index.primary = true;
  if (prefix) index.prefixes = { ...index.prefixes, [column]: Number(prefix) };
  if (replacesNulls(expression)) index.nullsCollide = true;
  const read = column ? [column] : columnsIn(expression.replaceAll("\\'", "'"), table, grammar);
  index.columns = [...new Set([...index.columns, ...read])];
}

function addPartition(table: Table, { method, expression, bounds }: Record<string, string>): void {
  const test = `(${expression}) ${method.startsWith('LIST') ? 'IN' : '<'} (${bounds})`;
  const own = /^(MAXVALUE|DEFAULT)/.test(bounds) ? 'true' : test;
  table.partitionBounds = table.partitionBounds ? `${table.partitionBounds} OR ${own}` : own;
}

/** From a table's definition. */
function checksIn(definition: string): Check[] {
  const checks: Check[] = [];
  for (const line of definition.split('\n')) {
    const tokens = tokensOf(line, grammar);
    const at = tokens.findIndex((token) => isKeyword(token, 'check'));
    if (at < 0 || /NOT ENFORCED \*\/,?$/.test(line)) continue;
    // MariaDB names a column's own check after the column.
    const name = tokens.find(({ kind }) => kind === 'name')?.value as string;
    const sql = line.slice(tokens[at + 1].end, tokens[closing(tokens, at + 1)].start);
    checks.push({ name, sql });
  }
  return checks;
}

/** With names in lower case and without nulls. Some versions give a view's text as bytes. */
async function rowsOf(query: Query, sql: string): Promise<Record<string, string>[]> {
  return (await query<object>(sql)).map((row) =>
    Object.fromEntries(
      Object.entries(row).flatMap(([key, value]) =>
        value === null ? [] : [[key.toLowerCase(), String(value)]],
      ),
    ),
  );
}

async function addChecks(
  query: Query,
  tables: Map<string, Table>,
  isMariaDb: boolean,
): Promise<void> {
  // Only MariaDB's view of checks names the table. MySQL 5.7 has neither checks nor that view.
  const owners = isMariaDb ? [] : await rowsOf(query, CHECKED);
  const enforced = owners.filter((row) => row.enforced !== 'NO');
  const ownerOf = new Map(enforced.map((row) => [row.constraint_name, row.table_name]));
  for (const row of isMariaDb || enforced.length > 0 ? await rowsOf(query, CHECKS) : []) {
    const { constraint_name: name, check_clause: clause } = row;
    const sql = isMariaDb ? clause : clause.replace(/\\([\\'])/g, '$1');
    tables.get(row.table_name ?? ownerOf.get(name))?.checks.push({ name, sql });
  }
  // The view garbles text beyond ASCII.
  for (const table of tables.values()) {
    if (!table.checks.some(({ sql }) => /[^ -~]|\?/.test(sql))) continue;
    const [shown] = await rowsOf(query, `SHOW CREATE TABLE ${quote(table.name)}`);
    table.checks = checksIn(shown['create table']);
  }
}

async function read(query: Query): Promise<Catalogue> {
  const listed = await rowsOf(query, TABLES);
  const isMariaDb = /MariaDB/i.test(listed[0]?.version);
  const tables = new Map(listed.map(({ owner }) => [owner, emptyTable(owner)]));
  const each = async (
    sql: string,
    add: (table: Table, row: Record<string, string>) => unknown,
  ): Promise<void> => {
    for (const row of await rowsOf(query, sql)) {
      const table = tables.get(row.owner ?? row.table_name);
      if (table) await add(table, row);
    }
  };
  await each(COLUMNS, (table, row) => table.columns.push(columnOf(row, isMariaDb)));
  await each(INDEXES, addIndexed);
  await each(FOREIGN_KEYS, ({ foreignKeys }, { name, own, parent, referenced }) => {
    let key = findNamed(foreignKeys, name);
    if (!key)
      foreignKeys.push((key = { name, columns: [], parent: { table: parent, columns: [] } }));
    key.columns.push(own);
    key.parent.columns.push(referenced);
  });
  await addChecks(query, tables, isMariaDb);
  for (const { columns, checks } of isMariaDb ? tables.values() : []) {
    for (const column of columns) {
      const isChecked = checks.some(({ sql }) => sql === `json_valid(${quote(column.name)})`);
      if (isChecked) column.isJsonText = true;
    }
  }
  await each(TRIGGERS, (table, { timing, body = '' }) => {
    table.hasInsertTrigger = true;
    if (timing === 'BEFORE') markFilledByTrigger(table, body);
  });
  await each(PARTITIONS, addPartition);
  const views = (await rowsOf(query, VIEWS)).map(({ name }) => ({ name }));
  return { grammar, tables: [...tables.values()], views };
}

export const catalogueReader: CatalogueReader = {
  read,
  quote: {
    table: ({ name }) => quote(name),
    column: quote,
    asText: (sql) => `CAST(${sql} AS CHAR)`,
  },
};
