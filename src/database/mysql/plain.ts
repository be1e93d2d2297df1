import type { PlainSql } from '../commit/plain-sql';

// The catalogue's columns differ in collation, which a union refuses.
const text = (value: string): string => `CAST(${value} AS CHAR CHARACTER SET utf8mb4)`;
const row = (table: string, on: string, what: string, ...rest: string[]): string => {
  const [column = 'NULL', expression = 'NULL', differs = 'NULL'] = rest;
  return `SELECT ${text(`LOWER(${table})`)} AS name, ${text(on)} AS \`on\`,
    CONCAT(${text(what)}, ' ', ${text(table)}) AS what, ${text(`LOWER(${column})`)} AS \`column\`,
    ${text(expression)} AS expression, ${text(differs)} AS differs`;
};

const irregularities = `
  ${row(
    'table_name',
    "IF(table_type = 'BASE TABLE', 'write', 'use')",
    "IF(table_type = 'BASE TABLE', 'the engine of', CONCAT('the ', LOWER(table_type)))",
  )}
  FROM information_schema.tables
  WHERE table_schema = DATABASE() AND (table_type <> 'BASE TABLE' OR engine <> 'InnoDB')
  UNION ALL ${row(
    'event_object_table',
    "'write'",
    "'a trigger on'",
    'NULL',
    'NULL',
    "IF(action_timing = 'BEFORE' AND event_manipulation = 'INSERT', 'sees the new row with its id', NULL)",
  )}
  FROM information_schema.triggers WHERE event_object_schema = DATABASE()
  UNION ALL ${row(
    'table_name',
    'kind',
    "CONCAT('the default of ', column_name, ' in')",
    'column_name',
    "IF(kind = 'default', REPLACE(column_default, 'nextval', 'next_value'), NULL)",
  )}
  FROM information_schema.columns, (SELECT 'default' AS kind UNION SELECT 'update') AS kinds
  WHERE table_schema = DATABASE()
    AND IF(kind = 'update', extra LIKE '%on update%', LOWER(column_default) REGEXP '[(]|^current_')`;

export const plain: PlainSql = {
  statements: /^(?:show\s+(?:full\s+)?(?:tables|columns|index|indexes|keys)|describe|desc)\b/,
  // How many ids the other kinds of insert use up is the server's secret.
  exceptions:
    /@(?!@?(?:sql_mode|version|time_zone|auto_increment_increment)\b)|\b(?:sql_calc_found_rows|auto_increment|table_rows|update_time|ignore|duplicate|performance_schema)\b|^\s*replace\b|(?<=^\s*insert\b[^]*)\bselect\b/,
  functions:
    /^(?:json_\w+|date(?:diff|_add|_sub|_format)?|timestampdiff|year|month|day|hour|field|find_in_set|binary|st_\w+|version|database)$/,
  sessionState:
    /^\s*(?:set\b(?!\s+(?:transaction|statement)\b)|use|lock|prepare|handler|xa)\b|\bcreate\s+(?:or\s+replace\s+)?temporary\b|\bget_lock\b|:=|\binto\s+@/,
  irregularities,
};
