// One small application on several databases: those that we undo, and one that really commits.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { DataTypes, Deferrable, Sequelize } from 'sequelize';
import { afterAll, beforeAll } from 'vitest';
import { prepare, releaseConnections } from '../../src/database/isolation';
import { dialectNamed } from '../../src/database/dialects';
import { copies } from '../../src/database/template/copies';
import { setDatabaseSettings } from '../../src/database/template/settings';
import { redirect } from '../../src/orm/sequelize/connection/redirect';
import { isolate } from '../../src/orm/sequelize/connection/isolate';
import { quietBeforeEnd, quietBeforeInnerScope } from '../../src/database/work/under-way';
import { currentScope, enterScope, leaveScope, runAs } from '../../src/scope/stack';
import { emptyDatabase } from '../support/database.mjs';
import { servers } from '../support/dialects.mjs';

export const places = [
  { label: 'sqlite in memory', family: 'sqlite', dialect: 'sqlite', inMemory: true },
  { label: 'sqlite', family: 'sqlite', dialect: 'sqlite' },
  ...servers.map((server) => ({
    ...server,
    label: server.name,
    family: server.dialect === 'postgres' ? 'postgres' : 'mysql',
  })),
];

export const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** What a caller can tell of a promise. */
export const outcome = (promise) =>
  promise.then(
    () => 'ok',
    (error) => `${error.name} ${error.parent?.errno ?? error.parent?.code ?? error.message}`,
  );

function defineApp(sequelize, { family }) {
  const define = (name, attributes) => sequelize.define(name, attributes, { timestamps: false });
  const User = define('user', {
    name: { type: DataTypes.STRING, unique: true },
    score: { type: DataTypes.INTEGER, defaultValue: 0 },
  });
  const Post = define('post', { title: DataTypes.STRING });
  const Note = define('note', { text: DataTypes.STRING });
  const key = (deferrable) => ({
    type: DataTypes.INTEGER,
    references: { model: 'notes', key: 'id', deferrable },
  });
  const Link = define('link', {
    noteId: family === 'postgres' ? key(Deferrable.INITIALLY_DEFERRED) : DataTypes.INTEGER,
    otherId: family === 'postgres' ? key(Deferrable.INITIALLY_IMMEDIATE) : DataTypes.INTEGER,
  });
  Post.belongsTo(User, { onDelete: 'CASCADE' });
  return {
    sequelize,
    family,
    User,
    Post,
    Note,
    Link,
    sql: (sql, options) => sequelize.query(sql, options),
    select: (sql, options) => sequelize.query(sql, { type: 'SELECT', ...options }),
    names: async (options) =>
      (await User.findAll({ order: ['name'], ...options })).map(({ name }) => name),
    rows: async () => {
      const tables = [];
      for (const model of [User, Post, Note, Link]) {
        tables.push(await model.findAll({ order: ['id'], raw: true }));
      }
      return tables;
    },
  };
}

/** A table that is not plain: it has a trigger, and defaults that read the clock and chance. */
const events = {
  sqlite: [
    `CREATE TABLE events (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT,
      at TEXT DEFAULT (strftime('%Y-%m-%d %H:%M:%f')), luck REAL DEFAULT (random()))`,
    "CREATE TRIGGER noted AFTER DELETE ON events BEGIN INSERT INTO notes (text) VALUES ('gone ' || OLD.name); END",
  ],
  postgres: [
    'CREATE TABLE events (id serial PRIMARY KEY, name text, at timestamptz DEFAULT now(), luck float DEFAULT random())',
    `CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql
      AS $$ BEGIN INSERT INTO notes (text) VALUES ('gone ' || OLD.name); RETURN OLD; END $$`,
    'CREATE TRIGGER noted AFTER DELETE ON events FOR EACH ROW EXECUTE FUNCTION note()',
  ],
  mysql: [
    `CREATE TABLE events (id INT PRIMARY KEY AUTO_INCREMENT, name VARCHAR(40),
      at DATETIME(6) DEFAULT CURRENT_TIMESTAMP(6), luck DOUBLE DEFAULT (RAND()))`,
    "CREATE TRIGGER noted AFTER DELETE ON events FOR EACH ROW INSERT INTO notes (text) VALUES (CONCAT('gone ', OLD.name))",
  ],
};

/** The application's own functions. They write, and their names look like those of built-ins. */
export const functionNames = {
  sqlite: [],
  postgres: [
    'lower',
    'filter',
    'date_range',
    'price_agg',
    'st_astext',
    'json_note',
    'array_length',
  ],
  mysql: ['json_note', 'st_note', 'date_note', 'conflict', 'filter'],
};

const writingFunction = {
  postgres: (name) => `CREATE FUNCTION public."${name}"(boolean) RETURNS int LANGUAGE sql
    AS $$ INSERT INTO notes (text) VALUES ('${name}') RETURNING id $$`,
  mysql: (
    name,
  ) => `CREATE FUNCTION \`${name}\`(given BOOL) RETURNS INT DETERMINISTIC MODIFIES SQL DATA
    BEGIN INSERT INTO notes (text) VALUES ('${name}'); RETURN LAST_INSERT_ID(); END`,
};

async function createTables({ sequelize, sql, family }) {
  if (family === 'sqlite') {
    await sql('PRAGMA synchronous = OFF');
    await sql(`CREATE TABLE links (id INTEGER PRIMARY KEY AUTOINCREMENT,
      noteId INTEGER REFERENCES notes DEFERRABLE INITIALLY DEFERRED, otherId INTEGER REFERENCES notes)`);
  }
  await sequelize.sync();
  for (const statement of events[family]) await sql(statement);
  for (const name of functionNames[family]) await sql(writingFunction[family](name));
}

async function reset({ sequelize, sql, select, family }) {
  const tables = ['events', 'links', 'posts', 'notes', 'users'];
  if (family === 'postgres') {
    const restarts = tables.map(
      (table) => `DELETE FROM ${table}; SELECT setval('${table}_id_seq', 1, false)`,
    );
    return sql(restarts.join('; '));
  }
  for (const table of tables) {
    await sql(`DELETE FROM ${table}`);
    // Until InnoDB purges a deleted unique value, inserting it again locks the gaps beside it.
    if (family !== 'mysql') continue;
    const [{ 'Create Table': definition }] = await select(`SHOW CREATE TABLE ${table}`);
    if (/AUTO_INCREMENT=/.test(definition))
      await sql(`ALTER TABLE ${table} FORCE, AUTO_INCREMENT = 1`);
  }
  if (family === 'sqlite') await sequelize.query('DELETE FROM sqlite_sequence');
}

/**
 * A database with the application's tables. `open` makes an instance that we do not touch, and
 * `isolated` one as under `database: 'configured'`.
 */
export async function makeDatabase(place) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fj-isolation-'));
  const { url, drop } = place.url ? await emptyDatabase(place) : {};
  const opened = [];
  const open = (options) => {
    const storage = place.inMemory ? ':memory:' : path.join(folder, 'app.sqlite');
    const sequelize = url
      ? new Sequelize(url, { logging: false, ...options })
      : new Sequelize({ dialect: 'sqlite', storage, logging: false, ...options });
    opened.push(sequelize);
    return defineApp(sequelize, place);
  };
  const plain = open();
  await createTables(plain);
  const copy = { dialect: dialectNamed(place.dialect), inMemory: !!place.inMemory, shared: true };
  return {
    url,
    plain,
    open,
    copy,
    reset: () => reset(plain),
    isolated(options) {
      const app = open(options);
      isolate(app.sequelize, copy);
      return app;
    },
    async drop() {
      await releaseConnections();
      await Promise.allSettled(opened.map((sequelize) => sequelize.close()));
      await drop?.();
      fs.rmSync(folder, { recursive: true, force: true });
    },
  };
}

/** The same on a worker's copy, which is really put back, so that tests can go real by themselves. */
export async function makeCopy(place, isolation = 'auto', databaseIds = 'rewind') {
  const root = fs.mkdtempSync(path.join(os.tmpdir(), 'fj-isolation-'));
  const site = { root, cacheDir: root, runId: root };
  setDatabaseSettings({
    site,
    mode: 'scratch',
    preparing: false,
    templates: [],
    isolation,
    databaseIds,
  });
  const open = (options) => {
    // Each `:memory:` instance is a database of its own, and these have to share one.
    const storage = path.join(root, 'app.sqlite');
    const sequelize = place.url
      ? new Sequelize(place.url, { logging: false, ...options })
      : new Sequelize({ dialect: 'sqlite', storage, logging: false, ...options });
    return { ...defineApp(sequelize, place), copy: redirect(sequelize) };
  };
  const plain = open();
  const { copy } = plain;
  if (place.inMemory) Object.defineProperty(copy, 'inMemory', { value: true });
  await createTables(plain);
  copy.changes.noteUnseen();
  return {
    url: place.url,
    plain,
    copy,
    isolated(options) {
      const app = open(options);
      isolate(app.sequelize, copy);
      return app;
    },
    async drop() {
      await releaseConnections();
      await copy.close();
      copies.splice(copies.indexOf(copy), 1);
      fs.rmSync(root, { recursive: true, force: true });
    },
  };
}

/** Runs `work` in a scope as the runner's glue would. Gives `{ result, error, failures }`. */
export async function within(kind, work, { name = kind, real = false, keepsRows = false } = {}) {
  await quietBeforeInnerScope(currentScope());
  const scope = enterScope(kind, name, real, keepsRows);
  for (const copy of copies) await prepare(copy);
  const ended = await runAs(scope, async () => work(scope)).then(
    (result) => ({ result }),
    (error) => ({ error }),
  );
  await quietBeforeEnd(scope);
  return { ...ended, failures: await leaveScope(scope) };
}

/** The same for work that has to succeed. Gives its result. */
export async function passing(kind, work, options) {
  const { result, error, failures } = await within(kind, work, options);
  if (error ?? failures[0]) throw error ?? failures[0];
  return result;
}

/** Sets a block up with a `database`, and an isolated `app` on it. */
export function useStand(place, isolation = 'auto', databaseIds) {
  const stand = {};
  beforeAll(async () => {
    stand.database = await (isolation === 'configured'
      ? makeDatabase(place)
      : makeCopy(place, isolation, databaseIds));
    stand.app = stand.database.isolated();
  });
  afterAll(() => stand.database.drop());
  return stand;
}

/** Adds ways to run a program: with Sequelize alone, and as a test. */
export function useComparison(place) {
  const stand = useStand(place);
  let reference;
  beforeAll(async () => (reference = await makeDatabase(place)));
  afterAll(() => reference.drop());
  const observe = async (program, app) => ({ seen: await program(app), rows: await app.rows() });
  stand.really = async (program) => {
    await reference.reset();
    return observe(
      program,
      program.needsOneConnection && !place.inMemory ? reference.open() : reference.plain,
    );
  };
  stand.inTest = (program) => within('test', () => observe(program, stand.app));
  return stand;
}
