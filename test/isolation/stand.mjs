// One small application on two databases: one is rolled back by us, the other really commits.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { DataTypes, Deferrable, Sequelize } from 'sequelize';
import { afterAll, beforeAll } from 'vitest';
import { releaseConnections } from '../../src/database/connection/isolation';
import { dialectNamed } from '../../src/database/dialects';
import { isolate } from '../../src/sequelize/connection/isolate';
import { enterScope, leaveScope, runAs } from '../../src/scope/stack';
import { emptyDatabase } from '../support/database.mjs';
import { servers } from '../support/dialects.mjs';

export const places = [
  { label: 'sqlite in memory', family: 'sqlite', dialect: 'sqlite', inMemory: true },
  { label: 'sqlite', family: 'sqlite', dialect: 'sqlite' },
  ...servers.map((server) => ({
    ...server,
    label: server.dialect,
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

async function reset({ sequelize, sql, family }) {
  const tables = ['links', 'posts', 'notes', 'users'];
  if (family === 'postgres') {
    const restarts = tables.map(
      (table) => `DELETE FROM ${table}; SELECT setval('${table}_id_seq', 1, false)`,
    );
    return sql(restarts.join('; '));
  }
  for (const table of tables) {
    await sql(`DELETE FROM ${table}`);
    // Until InnoDB purges a deleted unique value, inserting it again locks the gaps beside it.
    if (family === 'mysql') await sql(`ALTER TABLE ${table} FORCE, AUTO_INCREMENT = 1`);
  }
  if (family === 'sqlite') await sequelize.query('DELETE FROM sqlite_sequence');
}

/** A database with the application's tables. `open` makes an instance that we do not touch. */
export async function makeDatabase(place) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fj-isolation-'));
  const { url, drop } = place.url ? await emptyDatabase(place) : {};
  const opened = [];
  const open = (options) => {
    const storage = path.join(folder, 'app.sqlite');
    const sequelize = url
      ? new Sequelize(url, { logging: false, ...options })
      : new Sequelize({ dialect: 'sqlite', storage, logging: false, ...options });
    opened.push(sequelize);
    return defineApp(sequelize, place);
  };
  const plain = open();
  if (place.family === 'sqlite') {
    await plain.sql('PRAGMA synchronous = OFF');
    await plain.sql(`CREATE TABLE links (id INTEGER PRIMARY KEY AUTOINCREMENT,
      noteId INTEGER REFERENCES notes DEFERRABLE INITIALLY DEFERRED, otherId INTEGER REFERENCES notes)`);
  }
  await plain.sequelize.sync();
  const copy = {
    dialect: dialectNamed(place.dialect),
    inMemory: !!place.inMemory,
    shared: false,
    preserved: 0,
    async preserve() {
      copy.preserved += 1;
      const kept = await plain.rows();
      return async () => {
        await reset(plain);
        for (const [index, model] of [plain.User, plain.Post, plain.Note, plain.Link].entries()) {
          for (const row of kept[index]) await model.create({ ...row, id: undefined });
        }
      };
    },
  };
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

/** Runs `work` in a scope as the runner's glue would. Gives `{ result, error, failures }`. */
export async function within(kind, work, { name = kind, real = false } = {}) {
  const scope = enterScope(kind, name, real);
  const ended = await runAs(scope, async () => work(scope)).then(
    (result) => ({ result }),
    (error) => ({ error }),
  );
  return { ...ended, failures: await leaveScope(scope) };
}

/** The same for work that has to succeed. Gives its result. */
export async function passing(kind, work, options) {
  const { result, error, failures } = await within(kind, work, options);
  if (error ?? failures[0]) throw error ?? failures[0];
  return result;
}

/** Sets a block up with a `database`, and an isolated `app` on it. */
export function useStand(place) {
  const stand = {};
  beforeAll(async () => {
    stand.database = await makeDatabase(place);
    stand.app = stand.database.isolated();
  });
  afterAll(() => stand.database.drop());
  return stand;
}

/** Adds `compare`, which runs a program with real commits and then under the rollback. */
export function useComparison(place) {
  const stand = useStand(place);
  let reference;
  beforeAll(async () => (reference = await makeDatabase(place)));
  afterAll(() => reference.drop());
  const observe = async (program, app) => ({ seen: await program(app), rows: await app.rows() });
  stand.really = async (program) => {
    await reference.reset();
    return observe(program, program.needsOneConnection ? reference.open() : reference.plain);
  };
  stand.rolledBack = (program) => within('test', () => observe(program, stand.app));
  return stand;
}
