import type { PlainSql } from '../commit/plain-sql';

const CLOCK = String.raw`\m(now|transaction_timestamp|current_timestamp|current_time|localtime(stamp)?)\M`;
const stillClock = (source: string): string =>
  `CASE WHEN ${source} ~* '${CLOCK}' THEN 'sees a clock that stands still' END`;

// A partition's trigger also fires for a write to the table above it.
const irregularities = `
  WITH RECURSIVE above (id, origin) AS (
    SELECT oid, oid FROM pg_class WHERE oid >= 16384 AND (relhastriggers OR relchecks > 0)
    UNION SELECT inhparent, origin FROM pg_inherits JOIN above ON inhrelid = id
  ), found (id, "on", what, "column", expression, differs) AS (
    SELECT oid, 'use', CASE WHEN relrowsecurity THEN 'row-level security on'
        WHEN relkind = 'f' THEN 'the foreign table' ELSE 'the view or rule of' END,
      NULL, NULL, NULL
    FROM pg_class WHERE oid >= 16384
      AND (relrowsecurity OR relkind IN ('v', 'f') OR relhasrules AND relkind <> 'm')
    UNION ALL SELECT id, 'write', 'a trigger on', NULL, NULL, ${stillClock('prosrc')}
    FROM above JOIN pg_trigger ON tgrelid = origin JOIN pg_proc p ON p.oid = tgfoid
    WHERE NOT tgisinternal
    UNION ALL SELECT id, 'write', 'a check of', NULL, pg_get_expr(conbin, conrelid), NULL
    FROM above JOIN pg_constraint ON conrelid = origin WHERE contype = 'c'
    UNION ALL SELECT attrelid, 'write', 'a check of', NULL, pg_get_expr(conbin, 0), NULL
    FROM pg_constraint JOIN pg_attribute ON atttypid = contypid
    WHERE contype = 'c' AND contypid >= 16384
    UNION ALL SELECT attrelid, 'default', format('the default of %s in', attname), lower(attname),
      expression, ${stillClock('expression')}
    FROM (SELECT adrelid, adnum, pg_get_expr(adbin, adrelid) FROM pg_attrdef
      UNION ALL SELECT attrelid, attnum, typdefault FROM pg_type t JOIN pg_attribute ON atttypid = t.oid
        WHERE t.oid >= 16384 AND typdefault IS NOT NULL AND NOT atthasdef
    ) AS defaults (id, number, expression)
    JOIN pg_attribute ON attrelid = id AND attnum = number
    WHERE attgenerated = '' AND expression !~ '^nextval[^(]*[(][^(]*$'
  )
  SELECT lower(relname) AS name, "on", what || ' ' || relname AS what, "column", expression, differs
  FROM found JOIN pg_class c ON c.oid = id`;

export const plain: PlainSql = {
  // A type that is made again gets another id, under which its values would not be parsed.
  statements:
    /^(?:create\s+table\b(?![^]*\b(?:select|as\s+(?:table|values|execute))\b)|create\s+(?:unique\s+)?index\b(?!\s+concurrently)|drop\s+(?:table|index\b(?!\s+concurrently))|truncate\b|comment\b|show\s+(?:server_version|timezone)\b)/,
  exceptions:
    /\b(?:[xc]m(?:in|ax)|ctid|tablesample|pg_stat\w*|pg_locks|pg_settings|pg_sequences)\b/,
  functions:
    /^(?:jsonb?_\w+|to_(?:jsonb?|char|ts\w+)|\w*to_tsquery|ts_\w+|array\w*|\w+_agg|bool_(?:and|or)|date(?:_trunc|_part)?|\w+range|regexp_\w+|split_part|unnest|generate_series|unaccent|similarity|st_\w+|pg_get_\w+|pg_sequence_last_value|\w+_description|format_type|version|current_(?:schema|database))$/,
  freezesClock: true,
  sessionState:
    /^\s*(?:set\b(?!\s+(?:local|transaction|constraints)\b)|reset|listen|prepare\b(?!\s+transaction)|load|discard)|\bwith\s+hold\b|\b(?:create|into)\s+(?:\w+\s+){0,3}temp(?:orary)?\b|\bset_config\s*\((?![^]*\btrue\s*\))|_advisory_lock/,
  irregularities,
};
