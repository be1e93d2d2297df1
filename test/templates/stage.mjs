// Plays the processes of a run inside this one, which is far quicker than launching a runner.
// Each "realm" is a fresh evaluation of the built package. Nothing is rolled back here.
import { createHash, randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { DataTypes, Sequelize } from 'sequelize';
import { onTestFinished } from 'vitest';
import { servers } from '../support/dialects.mjs';

const require = createRequire(import.meta.url);
export const built = path.dirname(require.resolve('factory-jest'));

export const places = [
  { label: 'sqlite in memory', dialect: 'sqlite', memory: true },
  { label: 'sqlite', dialect: 'sqlite' },
  ...servers.map((server) => ({ label: server.name, ...server })),
];
export const lastingPlaces = places.filter(({ memory }) => !memory);
export const serverPlaces = places.filter(({ url }) => url);

export const select = (sequelize, sql) => sequelize.query(sql, { type: 'SELECT' });
export const quoted = (dialect, name) => {
  const mark = /mysql|mariadb/.test(dialect) ? '`' : '"';
  return mark + name.replaceAll(mark, mark + mark) + mark;
};

export async function using(options, work) {
  const sequelize = new Sequelize({ logging: false, ...options });
  return Promise.resolve(work(sequelize)).finally(() => sequelize.close());
}

export function optionsOf({ dialect, url }) {
  const { hostname: host, port, username, password, pathname } = new URL(url);
  const [user, secret] = [username, password].map(decodeURIComponent);
  return { dialect, host, port, username: user, password: secret, database: pathname.slice(1) };
}

export const onServer = (place, sql) =>
  using(optionsOf(place), (admin) => admin.query(sql, /^SELECT/.test(sql) && { type: 'SELECT' }));

export async function databasesOn(place) {
  const sql =
    place.dialect === 'postgres'
      ? 'SELECT datname AS name FROM pg_database'
      : 'SELECT schema_name AS name FROM information_schema.schemata';
  return (await onServer(place, sql)).map(({ name }) => name);
}

export function dropDatabase(place, name) {
  const force = place.dialect === 'postgres' ? ' WITH (FORCE)' : '';
  return onServer(place, `DROP DATABASE IF EXISTS ${quoted(place.dialect, name)}${force}`);
}

/** Three levels of foreign keys, none of which cascades. */
export function defineShop(sequelize) {
  const define = (name) =>
    sequelize.define(name, { name: DataTypes.STRING }, { timestamps: false });
  const [shop, shelf, item] = ['shop', 'rack', 'item'].map(define);
  shelf.belongsTo(shop, { onDelete: 'RESTRICT' });
  item.belongsTo(shelf, { onDelete: 'RESTRICT' });
  return sequelize;
}

export async function seedShop({ models }) {
  const shop = await models.shop.create({ name: 'seeded' });
  const rack = await models.rack.create({ name: 'seeded', shopId: shop.id });
  await models.item.create({ name: 'seeded', rackId: rack.id });
}

/** Each module of src/database, but for a program. */
const databaseModules = fs
  .readdirSync(`${built}/database`, { recursive: true })
  .filter((file) => file.endsWith('.js') && !file.endsWith('-process.js'));

function freshPackage() {
  for (const file of Object.keys(require.cache)) {
    if (file.startsWith(built)) delete require.cache[file];
  }
  for (const key of Object.getOwnPropertySymbols(globalThis)) {
    if (key.description?.startsWith('factory-jest.')) delete globalThis[key];
  }
  // A module takes the realm's state as it is evaluated, and the next realm will have replaced that.
  for (const file of databaseModules) require(`${built}/database/${file}`);
  const files = [
    'database',
    'database/template/settings',
    'database/template/close',
    'project/build/build-templates',
    'orm/sequelize/connection/redirect',
  ];
  return Object.assign({}, ...[...files, 'scope/stack'].map((file) => require(`${built}/${file}`)));
}

/** The configured database of a project at `root`: how to name, make and inspect it. */
export function configuredFor(place, root, name = `fj_${randomBytes(5).toString('hex')}_test`) {
  const { dialect, url, memory } = place;
  const storage = memory ? ':memory:' : path.join(root, 'data', `${name}.sqlite`);
  const options = url ? { ...optionsOf(place), database: name } : { dialect, storage };
  const exists = async () =>
    url ? (await databasesOn(place)).includes(name) : fs.existsSync(path.join(root, 'data'));
  return {
    name,
    options,
    exists,
    async make(fill, clauses = '') {
      if (url) await onServer(place, `CREATE DATABASE ${quoted(dialect, name)} ${clauses}`);
      await using(options, fill);
    },
    /** Its bytes, or its rows. */
    async contents() {
      if (!(await exists())) return 'absent';
      if (!url) return createHash('sha1').update(fs.readFileSync(storage)).digest('hex');
      return using(options, async (sequelize) => {
        const tables = await sequelize.getQueryInterface().showAllTables();
        const names = tables.map((table) => table.tableName ?? table).sort();
        const read = (table) => select(sequelize, `SELECT * FROM ${quoted(dialect, table)}`);
        return JSON.stringify([names, await Promise.all(names.map(read))]);
      });
    },
  };
}

/** A checkout whose configured database does not exist yet. All of it goes when the test ends. */
export function stage(place, name) {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'fj stagé ')));
  const cacheDir = path.join(root, 'cache');
  const configured = configuredFor(place, root, name);
  const { projectOf } = require(`${built}/database/store/names`);
  const endings = [];

  async function made() {
    const folder = path.join(cacheDir, 'databases');
    const files = fs.existsSync(folder) ? fs.readdirSync(folder) : [];
    const names = place.url
      ? await databasesOn(place)
      : files.filter((file) => file.endsWith('.sqlite')).map((file) => path.parse(file).name);
    const ours = (kind) => `factory_jest_${kind}_${projectOf({ cacheDir })}_`;
    const [templates, schemas, copies] = ['t', 's', 'c'].map((kind) =>
      names.filter((name) => name.startsWith(ours(kind))).sort(),
    );
    return { templates: [...templates, ...schemas], copies };
  }

  onTestFinished(async () => {
    for (const end of endings.reverse()) await end();
    const { templates, copies } = await made();
    for (const name of place.url ? [...templates, ...copies, configured.name] : []) {
      await dropDatabase(place, name);
    }
    fs.rmSync(root, { recursive: true, force: true });
  });

  function realm(site, settings) {
    const fj = freshPackage();
    fj.setDatabaseSettings({ site, mode: 'scratch', ...settings });
    endings.push(fj.closeDatabases);
    const adopt = (sequelize) => Object.assign(sequelize, { copy: fj.redirect(sequelize) });
    const open = (extra) =>
      adopt(new Sequelize({ logging: false, ...configured.options, ...extra }));
    return { ...fj, adopt, open, close: fj.closeDatabases };
  }

  function run() {
    const site = { root, cacheDir, runId: randomBytes(6).toString('hex') };
    const parent = freshPackage();
    endings.push(() => parent.releaseRun(site));
    const self = {
      site,
      /** `app` makes the project's instances. */
      async prepare({ app = ({ open }) => defineShop(open()), mode = 'scratch', ...options } = {}) {
        const preparing = realm(site, { mode, preparing: true, templates: [] });
        try {
          await app(preparing);
          const load = (file) => import(pathToFileURL(file).href);
          const outcome = await preparing.buildTemplates({ load, ...options });
          self.outcome = JSON.parse(JSON.stringify(outcome));
          return self.outcome;
        } finally {
          await preparing.close();
        }
      },
      attach(outcome = self.outcome) {
        self.outcome = outcome;
        return parent.attachRun(site, outcome.record, outcome.secrets);
      },
      release: () => parent.releaseRun(site),
      /** The realm of one test file. */
      file(mode = 'scratch') {
        const file = realm(site, { mode, preparing: false, ...self.outcome.record });
        const scope = file.enterScope('file', 'a file');
        return { ...file, end: () => file.leaveScope(scope).then(file.close) };
      },
    };
    return self;
  }

  /** A run that is prepared and attached. */
  async function start(options) {
    const started = run();
    await started.prepare(options);
    if (!(await started.attach())) throw new Error('A new template was found unsound.');
    return started;
  }

  return { root, cacheDir, configured, made, run, start };
}
