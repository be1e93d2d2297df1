// All that a copy holds, read by an administrator, and without the package's own code.
import { quoted, select, using } from './stage.mjs';

const sorted = (rows) => rows.map((row) => JSON.stringify(row)).sort();

async function readSqlite(read) {
  const entries = await read('SELECT type, name, sql FROM sqlite_master');
  const whole = { entries: sorted(entries) };
  for (const pragma of ['journal_mode', 'user_version'])
    whole[pragma] = await read(`PRAGMA ${pragma}`);
  for (const { name, sql } of entries.filter(({ type }) => type === 'table')) {
    const rowId = /WITHOUT ROWID/.test(sql) || name === 'sqlite_sequence' ? '' : 'rowid AS row,';
    whole[name] = sorted(await read(`SELECT ${rowId} * FROM ${quoted('sqlite', name)}`));
  }
  return whole;
}

const OURS = "relnamespace::regnamespace::text !~ '^(pg_|information_schema)'";
const POSTGRES_DEFINITIONS = [
  `relname, relkind, relispopulated, relacl, relrowsecurity, relforcerowsecurity, obj_description(oid) FROM pg_class WHERE ${OURS}`,
  `relname, attname, format_type(atttypid, atttypmod), attnotnull FROM pg_attribute
    JOIN pg_class c ON c.oid = attrelid WHERE ${OURS} AND NOT attisdropped`,
  'pg_get_expr(adbin, adrelid) FROM pg_attrdef',
  'conname, pg_get_constraintdef(oid) FROM pg_constraint WHERE oid > 16383',
  'tgname, tgenabled FROM pg_trigger WHERE NOT tgisinternal',
  'pg_get_ruledef(oid), ev_enabled FROM pg_rewrite WHERE oid > 16383',
  'proname, prosrc FROM pg_proc WHERE oid > 16383',
  'polname FROM pg_policy',
  'enumlabel FROM pg_enum',
  "nspname FROM pg_namespace WHERE nspname !~ '^pg_'",
  'oid, lo_get(oid) FROM pg_largeobject_metadata',
  'unnest(setconfig) FROM pg_db_role_setting JOIN pg_database d ON d.oid = setdatabase WHERE datname = current_database()',
];

async function readPostgres(read) {
  const lines = (sources) =>
    read(sources.map((source) => `SELECT t::text AS line FROM (SELECT ${source}) t`).join(';'));
  const relations = await read(
    `SELECT oid::regclass::text AS name, relkind FROM pg_class WHERE ${OURS} AND relkind IN ('r', 'm', 'S') AND relispopulated`,
  );
  const contents = relations.map(
    ({ name, relkind }) =>
      `'${name}', ${relkind === 'S' ? 'last_value, is_called' : '*'} FROM ONLY ${name}`,
  );
  return sorted(await lines([...POSTGRES_DEFINITIONS, ...contents]));
}

async function readMysql(read) {
  const whole = {};
  for (const source of [
    'table_name, view_definition FROM information_schema.views WHERE table_schema',
    'trigger_name, action_statement FROM information_schema.triggers WHERE trigger_schema',
    'routine_name, routine_definition FROM information_schema.routines WHERE routine_schema',
    'event_name FROM information_schema.events WHERE event_schema',
    'default_collation_name FROM information_schema.schemata WHERE schema_name',
  ]) {
    whole[source] = sorted(await read(`SELECT ${source} = DATABASE()`));
  }
  for (const row of await read("SHOW FULL TABLES WHERE Table_type = 'BASE TABLE'")) {
    const name = quoted('mysql', Object.values(row)[0]);
    whole[name] = [
      await read(`SHOW CREATE TABLE ${name}`),
      sorted(await read(`SELECT * FROM ${name}`)),
    ];
  }
  return whole;
}

/** `options` are those of the configured database, with an administrator's login. */
export function wholeDatabase(sequelize, options) {
  const { storage, database } = sequelize.options;
  const reader = { sqlite: readSqlite, postgres: readPostgres }[options.dialect] ?? readMysql;
  return using({ ...options, storage, database }, async (admin) => {
    if (options.dialect !== 'sqlite') return reader((sql) => select(admin, sql));
    // Sequelize reshapes the answers of pragmas and of sqlite_master.
    const connection = await admin.connectionManager.getConnection({});
    return reader(
      (sql) =>
        new Promise((resolve, reject) =>
          connection.all(sql, (error, rows) => (error ? reject(error) : resolve(rows))),
        ),
    );
  });
}
