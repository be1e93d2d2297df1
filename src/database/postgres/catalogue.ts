import {
  emptyTable,
  type Catalogue,
  type CatalogueReader,
  type Query,
  type Table,
  type TableColumn,
} from '../catalogue/catalogue';
import { columnsIn, replacesNulls } from '../catalogue/expressions';
import { markFilledByTrigger } from '../catalogue/triggers';
import { grammar, quote } from './syntax';

/** An extension's tables, such as PostGIS's, are nobody's models. */
const relations = (kinds: string): string => `SELECT c.oid, n.nspname AS schema, c.relname AS name,
    pg_table_is_visible(c.oid) AS visible, c.relkind AS kind
  FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE c.relkind IN (${kinds}) AND n.nspname !~ '^(pg_|information_schema$)'
    AND has_schema_privilege(n.oid, 'USAGE') AND has_table_privilege(c.oid, 'SELECT')
    AND NOT EXISTS (SELECT FROM pg_depend
      WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e')`;
const TABLES = relations("'r', 'p'");
const VIEWS = relations("'v', 'm'");
const OURS = `IN (SELECT oid FROM (${TABLES}) tables)`;

/** Each partition that holds rows, with its own bounds and those of the partitions above it. */
const PARTITIONS = `SELECT c.oid AS table, pg_partition_root(c.oid)::oid AS root,
    CASE WHEN relkind <> 'p' THEN coalesce(pg_get_partition_constraintdef(c.oid), 'true') END AS bounds
  FROM pg_class c WHERE relispartition AND c.oid ${OURS} ORDER BY c.oid`;

const names = (table: string, numbers: string): string =>
  `ARRAY(SELECT attname FROM unnest(${numbers}) WITH ORDINALITY k (number, place)
    JOIN pg_attribute ON attrelid = ${table} AND attnum = number ORDER BY place)`;

// A column that only later versions have is read through to_jsonb.
const COLUMNS = `SELECT attrelid AS table, attname AS name, atttypid AS "typeId",
    format_type(atttypid, atttypmod) AS type, attnotnull AS required, attidentity AS identity,
    atthasdef AND to_jsonb(a) ->> 'attgenerated' <> '' AS generated,
    pg_get_expr(adbin, adrelid) AS default
  FROM pg_attribute a LEFT JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum
  WHERE attrelid ${OURS} AND attnum > 0 AND NOT attisdropped ORDER BY attrelid, attnum`;

const TYPES = `SELECT t.oid, typarray AS "arrayId", typbasetype AS "baseId", typnotnull AS required,
    format_type(typbasetype, typtypmod) AS base, pg_get_expr(typdefaultbin, 0) AS default,
    ARRAY(SELECT enumlabel FROM pg_enum WHERE enumtypid = t.oid ORDER BY enumsortorder) AS labels,
    ARRAY(SELECT ARRAY[conname::text, pg_get_expr(conbin, 0)] FROM pg_constraint
      WHERE contypid = t.oid AND contype = 'c') AS checks, typtype = 'e' AS "isEnum"
  FROM pg_type t WHERE typtype IN ('d', 'e')`;

const INDEXES = `SELECT indrelid AS table, relname AS name, indisprimary AS primary,
    ${names('indrelid', '(indkey::int2[])[0:indnkeyatts - 1]')} AS columns,
    pg_get_expr(indexprs, indrelid) AS expressions, pg_get_expr(indpred, indrelid) AS where,
    to_jsonb(i) -> 'indnullsnotdistinct' AS "nullsCollide"
  FROM pg_index i JOIN pg_class c ON c.oid = indexrelid
  WHERE indisunique AND indrelid ${OURS} ORDER BY indexrelid`;

/** A key to a partitioned table is repeated for each partition. */
const CONSTRAINTS = `SELECT conrelid AS table, conname AS name, confrelid AS parent,
    pg_get_expr(conbin, conrelid) AS sql, ${names('conrelid', 'conkey')} AS columns,
    ${names('confrelid', 'confkey')} AS referenced, condeferrable AS deferrable
  FROM pg_constraint c WHERE contype IN ('c', 'f') AND conrelid ${OURS}
    AND to_jsonb(c) ->> 'conenforced' IS DISTINCT FROM 'false'
    AND NOT EXISTS (SELECT FROM pg_constraint whole
      WHERE whole.oid = c.conparentid AND whole.conrelid = c.conrelid) ORDER BY c.oid`;

/** In `tgtype`, 1 is for each row, 2 before and 4 insert. */
const TRIGGERS = `SELECT tgrelid AS table, CASE WHEN tgtype & 3 = 3 THEN prosrc END AS body
  FROM pg_trigger JOIN pg_proc p ON p.oid = tgfoid
  WHERE NOT tgisinternal AND tgenabled <> 'D' AND tgtype & 4 = 4`;

/** As JSON in text, which no type parser of the application's can alter. */
async function rowsOf<Row>(query: Query, sql: string): Promise<Row[]> {
  const [{ json }] = await query(
    `SELECT json_strip_nulls(json_agg(r))::text AS json FROM (${sql}) r`,
  );
  return (JSON.parse(json) as Row[] | null) ?? [];
}

type Listed = Record<'oid' | 'schema' | 'name' | 'visible' | 'kind', string>;
type Row<Texts extends string, Lists extends string = never> = Record<Texts, string> &
  Record<Lists, string[]>;
type UserType = Row<'oid' | 'arrayId' | 'baseId' | 'base' | 'default', 'labels'> & {
  required: boolean;
  isEnum: boolean;
  checks: [string, string][];
};
type Column = Row<'table' | 'name' | 'type' | 'typeId' | 'default' | 'identity'> &
  Record<'required' | 'generated', boolean>;

/** Follows domains down to a plain type, and gives the column what each of them demands. */
function resolveType(types: Map<string, UserType>, id: string, sql: string, table?: Table): string {
  const type = types.get(id);
  if (!type) return sql;
  if (type.arrayId === id) return `${resolveType(types, type.oid, sql)}[]`;
  if (type.isEnum) return `enum(${type.labels.map((label) => `'${label.replaceAll("'", "''")}'`)})`;
  if (table) {
    const column = table.columns.at(-1) as TableColumn;
    column.nullable &&= !type.required;
    column.default ??= type.default;
    table.checks.push(...type.checks.map(([name, sql]) => ({ name, sql, column: column.name })));
  }
  return resolveType(types, type.baseId, type.base, table);
}

function addColumn(table: Table, row: Column, types: Map<string, UserType>): void {
  const column: TableColumn = { name: row.name, type: row.type, nullable: !row.required };
  if (row.generated) column.filledBy = 'expression';
  else if (row.identity || row.default?.startsWith('nextval(')) column.filledBy = 'counter';
  else if (!row.default?.startsWith('NULL')) column.default = row.default;
  if (row.identity === 'a') column.alwaysCounted = true;
  table.columns.push(column);
  column.type = resolveType(types, row.typeId, row.type, table);
  if (/\bcitext$/.test(column.type)) column.caseless = true;
}

async function addPartitions(query: Query, tables: Map<string, Table>): Promise<void> {
  for (const row of await rowsOf<Row<'table' | 'root' | 'bounds'>>(query, PARTITIONS)) {
    const [partition, root] = [tables.get(row.table) as Table, tables.get(row.root)];
    Object.assign(partition, { partitionOf: root?.name, partitionBounds: row.bounds });
    if (!root || !row.bounds) continue;
    const earlier = root.partitionBounds ? `${root.partitionBounds} OR ` : '';
    root.partitionBounds = `${earlier}(${row.bounds})`;
  }
}

async function read(query: Query): Promise<Catalogue> {
  const tables = new Map<string, Table>();
  for (const { oid, schema, name, visible } of await rowsOf<Listed>(query, TABLES)) {
    tables.set(oid, { ...emptyTable(name, schema), offPath: !visible || undefined });
  }
  const types = new Map<string, UserType>();
  for (const type of await rowsOf<UserType>(query, TYPES)) {
    types.set(type.oid, type).set(type.arrayId, type);
  }
  for (const row of await rowsOf<Column>(query, COLUMNS)) {
    addColumn(tables.get(row.table) as Table, row, types);
  }
  type Index = Row<'table' | 'name' | 'where' | 'expressions', 'columns'> &
    Record<'primary' | 'nullsCollide', boolean>;
  for (const row of await rowsOf<Index>(query, INDEXES)) {
    const table = tables.get(row.table) as Table;
    const { name, where, expressions = '' } = row;
    table.uniqueIndexes.push({
      ...{ name, where, primary: row.primary || undefined },
      columns: [...new Set([...row.columns, ...columnsIn(expressions, table, grammar)])],
      nullsCollide: row.nullsCollide || replacesNulls(expressions) || undefined,
    });
  }
  type Constraint = Row<
    'table' | 'name' | 'parent' | 'sql' | 'deferrable',
    'columns' | 'referenced'
  >;
  for (const { name, sql, columns, ...row } of await rowsOf<Constraint>(query, CONSTRAINTS)) {
    const [table, parent] = [tables.get(row.table) as Table, tables.get(row.parent)];
    if (sql) table.checks.push({ name, sql });
    if (!parent) continue;
    const to = { schema: parent.schema, table: parent.name, columns: row.referenced };
    table.foreignKeys.push({
      name,
      columns,
      parent: to,
      ...(row.deferrable && { deferrable: true }),
    });
  }
  for (const row of await rowsOf<Row<'table' | 'body'>>(query, TRIGGERS)) {
    const table = tables.get(row.table);
    if (table) table.hasInsertTrigger = true;
    if (table && row.body) markFilledByTrigger(table, row.body);
  }
  await addPartitions(query, tables);
  const views = (await rowsOf<Listed>(query, VIEWS)).map(({ schema, name, visible, kind }) => ({
    ...{ schema, name, offPath: !visible || undefined },
    materialized: kind === 'm' || undefined,
  }));
  return {
    grammar,
    deferKeys: 'SET CONSTRAINTS ALL DEFERRED',
    tables: [...tables.values()],
    views,
  };
}

/** Each rising sequence with a whole-number column that it fills: as its default, or as an identity. */
const COUNTERS = `SELECT seqrelid::regclass::text AS sequence, attrelid::regclass::text AS table,
    attname AS column, seqmax::text AS most
  FROM (SELECT refobjid AS id, adrelid AS table_id, adnum AS number
      FROM pg_attrdef d JOIN pg_depend ON classid = 'pg_attrdef'::regclass AND objid = d.oid
        AND refclassid = 'pg_class'::regclass
    UNION SELECT objid, refobjid, refobjsubid FROM pg_depend
      WHERE classid = 'pg_class'::regclass AND deptype = 'i' AND refobjsubid > 0) uses
  JOIN pg_sequence ON seqrelid = id JOIN pg_attribute ON attrelid = table_id AND attnum = number
  WHERE seqincrement > 0 AND attrelid ${OURS} AND has_sequence_privilege(seqrelid, 'UPDATE')
    AND atttypid IN ('int2'::regtype, 'int4'::regtype, 'int8'::regtype, 'numeric'::regtype)
    AND (pg_relation_size(attrelid) > 0 OR attrelid IN (SELECT inhparent FROM pg_inherits))`;

async function advanceCounters(query: Query): Promise<void> {
  type Counter = Row<'sequence' | 'table' | 'column' | 'most'>;
  for (const { sequence, table, column, most } of await rowsOf<Counter>(query, COUNTERS)) {
    await query(
      `SELECT setval(counter.tableoid, highest) FROM ${sequence} counter,
        (SELECT max(${quote(column)})::bigint AS highest FROM ${table}
          WHERE ${quote(column)} < ${most}) ids
        WHERE highest > last_value OR (highest = last_value AND NOT is_called)`,
    );
  }
}

export const catalogueReader: CatalogueReader = {
  read,
  advanceCounters,
  quote: {
    table: ({ schema, name }) => `${quote(schema as string)}.${quote(name)}`,
    column: quote,
    asText: (sql) => `${sql}::text`,
  },
};
