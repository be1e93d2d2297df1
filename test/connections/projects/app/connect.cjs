// Each way to open a database. A way gives `{ query, end }`, where `query` gives the rows.
const { promisify } = require('node:util');

const rowsOf = (result) => (Array.isArray(result) ? [...result] : []);

function optionsOf(url) {
  const { hostname: host, port, username: user, password, pathname } = new URL(url);
  return { host, port: Number(port), user, password, database: pathname.slice(1) };
}

function postgresWays({ pg, postgres4, knex, kysely }) {
  const throughPostgresJs =
    (postgres) =>
    ({ url }) => {
      const sql = postgres(url, { max: 1, onnotice() {} });
      return {
        query: async (text) => [...(await sql.unsafe(text, [], { prepare: true, simple: false }))],
        end: () => sql.end(),
      };
    };
  const wrap = (client, ready) => ({
    query: async (sql) => (await ready, (await client.query(sql)).rows),
    end: () => client.end(),
  });
  return {
    'a pg pool with a URL': ({ url }) => wrap(new pg.Pool({ connectionString: url })),
    'a pg client with options, by another name of the host': ({ url }) => {
      const client = new pg.Client({ ...optionsOf(url), host: 'localhost' });
      return wrap(client, client.connect());
    },
    'named statements of pg': ({ url }) => {
      const pool = new pg.Pool({ connectionString: url, max: 1 });
      return {
        ...wrap(pool),
        query: async (text) => (await pool.query({ name: text, text })).rows,
      };
    },
    'a pg pool with PG variables': ({ url }) => {
      const pool = new pg.Pool();
      const variables = Object.entries(optionsOf(url)).map(([key, value]) => [
        `PG${key.toUpperCase()}`,
        String(value),
      ]);
      const query = (sql) => {
        Object.assign(process.env, Object.fromEntries(variables));
        return wrap(pool)
          .query(sql)
          .finally(() => variables.forEach(([name]) => delete process.env[name]));
      };
      return { query, end: () => pool.end() };
    },
    Knex: ({ url }) => throughKnex(knex({ client: 'pg', connection: url }), ({ rows }) => rows),
    Kysely: ({ url }) => {
      const pool = new pg.Pool({ connectionString: url });
      return throughKysely(kysely, new kysely.PostgresDialect({ pool }));
    },
    'postgres.js 3': throughPostgresJs((...given) => postgres3()(...given)),
    ...(postgres4 && { 'postgres.js 4': throughPostgresJs(postgres4) }),
  };
}

function mysqlWays({ mysql2, mariadb, knex, kysely }) {
  const wrap = (connection, method = 'query') => ({
    query: async (sql) => rowsOf((await connection.promise()[method](sql))[0]),
    end: () => connection.promise().end(),
  });
  const forMariadb = (url) => ({
    ...optionsOf(url),
    allowPublicKeyRetrieval: true,
    connectTimeout: 60_000,
  });
  return {
    'a mysql2 pool with a URL': ({ url }) => wrap(mysql2.createPool(url)),
    'prepared statements of a compressing mysql2 connection': ({ url }) =>
      wrap(mysql2.createConnection({ ...optionsOf(url), compress: true }), 'execute'),
    'a mysql2 connection that names the database in its SQL alone': ({ url }) => {
      const { database, ...server } = optionsOf(url);
      const { query, end } = wrap(mysql2.createConnection(server));
      return { query: (sql) => query(sql.replace(/notes|absent/, `${database}.$&`)), end };
    },
    'a mariadb pool': ({ url }) => {
      const pool = mariadb.createPool({ ...forMariadb(url), connectionLimit: 2 });
      return { query: (sql) => pool.query(sql).then(rowsOf), end: () => pool.end() };
    },
    'a mariadb connection': ({ url }) => {
      const ready = mariadb.createConnection(forMariadb(url));
      return {
        query: async (sql) => rowsOf(await (await ready).execute(sql)),
        end: async () => (await ready).end(),
      };
    },
    Knex: ({ url }) =>
      throughKnex(knex({ client: 'mysql2', connection: optionsOf(url) }), ([rows]) => rowsOf(rows)),
    Kysely: ({ url }) =>
      throughKysely(kysely, new kysely.MysqlDialect({ pool: mysql2.createPool(url) })),
  };
}

function sqliteWays({ sqlite3, Database, knex, kysely }) {
  return {
    sqlite3: ({ storage }) => {
      const db = new sqlite3.Database(storage);
      return { query: promisify(db.all).bind(db), end: promisify(db.close).bind(db) };
    },
    'prepared statements of sqlite3, by a URI': ({ storage }) => {
      const mode = sqlite3.OPEN_READWRITE | sqlite3.OPEN_URI;
      const db = new sqlite3.Database(`file:${encodeURI(storage)}?mode=rw`, mode);
      const query = (sql) =>
        new Promise((resolve, reject) => {
          db.prepare(sql, (error) => error && reject(error))
            .all((error, rows) => (error ? reject(error) : resolve(rows)))
            .finalize();
        });
      return { query, end: promisify(db.close).bind(db) };
    },
    Knex: ({ storage: filename }) =>
      throughKnex(
        knex({ client: 'sqlite3', connection: { filename }, useNullAsDefault: true }),
        rowsOf,
      ),
    'Knex on better-sqlite3': ({ storage: filename }) =>
      throughKnex(
        knex({ client: 'better-sqlite3', connection: { filename }, useNullAsDefault: true }),
        rowsOf,
      ),
    'Kysely on better-sqlite3': ({ storage }) =>
      throughKysely(kysely, new kysely.SqliteDialect({ database: new Database(storage) })),
  };
}

function throughKnex(db, rows) {
  return { query: async (sql) => rows(await db.raw(sql)), end: () => db.destroy() };
}

function throughKysely({ Kysely, sql }, dialect) {
  const db = new Kysely({ dialect });
  return { query: async (text) => (await sql.raw(text).execute(db)).rows, end: () => db.destroy() };
}

/** Prisma's command brings the last version of postgres.js that has a CommonJS build. */
const postgres3 = () =>
  require(
    require
      .resolve('prisma/package.json')
      .replace(/package.json$/, 'node_modules/postgres/cjs/src'),
  );

/** `packages` are the drivers and query builders, as the caller loaded them. */
const waysTo = ({ dialect }, packages) =>
  ({ postgres: postgresWays, sqlite: sqliteWays })[dialect]?.(packages) ?? mysqlWays(packages);

/** The first way, with `require`. */
function connect(database) {
  const name = { postgres: 'pg', sqlite: 'sqlite3' }[database.dialect] ?? 'mysql2';
  return Object.values(waysTo(database, { [name]: require(name) }))[0](database);
}

module.exports = { connect, optionsOf, postgres3, waysTo };
