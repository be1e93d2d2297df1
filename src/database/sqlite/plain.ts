import type { PlainSql } from '../commit/plain-sql';

const irregularities = `
  SELECT lower(tbl_name) AS name, iif(type = 'view', 'use', 'write') AS "on",
    CASE type WHEN 'view' THEN 'the view ' WHEN 'trigger' THEN 'a trigger on ' ELSE 'the table ' END
      || tbl_name AS what,
    NULL AS "column", NULL AS expression, NULL AS differs
  FROM sqlite_master
  WHERE type IN ('view', 'trigger') OR sql LIKE 'CREATE VIRTUAL%' OR sql LIKE '%CONFLICT%ROLLBACK%'
  UNION ALL SELECT lower(t.name), 'default', 'the default of ' || c.name || ' in ' || t.name,
    lower(c.name), c.dflt_value, NULL
  FROM sqlite_master t, pragma_table_info(t.name) c
  WHERE t.type = 'table' AND (t.sql LIKE '%DEFAULT%CURRENT%' OR t.sql LIKE '%DEFAULT%(%(%')
    AND c.dflt_value IS NOT NULL`;

/** They concern speed and how pages reach the disk, and applications set them as they load. */
const TUNING =
  '(?:journal_mode|journal_size_limit|synchronous|temp_store|busy_timeout|cache_size|mmap_size|wal_autocheckpoint|wal_checkpoint|optimize|read_uncommitted)';
const KEYS_ON = String.raw`foreign_keys\s*=\s*(?:on|1|true)`;
const INSPECTS = String.raw`(?:table_x?info|index_list|index_x?info|foreign_key_list|foreign_key_check)\b|\w+[\s;]*$`;

export const plain: PlainSql = {
  statements: new RegExp(
    String.raw`^(?:create\s+table\b(?![^]*\b(?:select|temp)\b)|create\s+(?:unique\s+)?index|drop\s+(?:table|index)|vacuum[\s;]*$|pragma\s+(?:${TUNING}\b|${KEYS_ON}|${INSPECTS}))`,
  ),
  exceptions: /\bor\s+rollback\b/,
  functions: /^(?:json\w*|iif|printf|total|typeof|unicode|sqlite_version|pragma_\w+)$/,
  sessionState: new RegExp(
    String.raw`^\s*(?:attach|pragma\s+(?!${TUNING}|${KEYS_ON}|defer_foreign_keys|user_version)[^]*=|create\s+temp|create\s+table\s+temp\.)`,
  ),
  irregularities,
};
