// A small web application for Playwright to test, and a way to run its suite.
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import { stripVTControlCharacters } from 'node:util';
import { vi } from 'vitest';
import { project } from '../support/project.mjs';

/** A run starts a dozen processes, one after the other. */
const LIMIT = 400_000;
vi.setConfig({ testTimeout: LIMIT, hookTimeout: LIMIT });

const models = `const { DataTypes, Sequelize } = require('sequelize');
const sequelize = new Sequelize(process.env.NOTES_URL, { logging: false });
const Note = sequelize.define('Note', { title: { type: DataTypes.STRING, allowNull: false } });
const Session = sequelize.define('Session', { token: DataTypes.STRING });
module.exports = { sequelize, Note, Session };`;

const server = `const fs = require('node:fs');
const http = require('node:http');
const { setTimeout: delay } = require('node:timers/promises');
const { sequelize, Note, Session } = require('./models/index.cjs');

fs.appendFileSync('pids', process.pid + '\\n');
let release;
let settled;
/** Holds the work up until a later test asks for it. */
function whenReleased(work) {
  const released = new Promise((resolve) => (release = resolve));
  const done = released.then(work);
  settled = done.then(() => 'written', (error) => error.message);
  // As in most applications, nobody catches this one.
  done.then(() => {});
  return settled;
}
const routes = {
  '/': () => 'up',
  '/page': () => '<script>document.write("<h1>" + localStorage.getItem("name") + "</h1>")</script>',
  '/pid': () => process.pid,
  '/env': () => process.env,
  '/titles': async () => (await Note.findAll({ order: ['id'] })).map(({ title }) => title),
  '/add': (title) => Note.create({ title }),
  '/add-slowly': (title) => delay(200).then(() => Note.create({ title })),
  '/add-afterwards': (title) => void whenReleased(() => Note.create({ title })),
  '/add-when-released': (title) => whenReleased(() => Note.create({ title })),
  async '/open-transaction'(title) {
    const transaction = await sequelize.transaction();
    await Note.create({ title }, { transaction });
    void whenReleased(() => transaction.commit());
  },
  '/release': () => (release(), settled),
  async '/login'(token, request, response) {
    await Session.create({ token });
    response.setHeader('set-cookie', 'token=' + token);
  },
  '/me': async (_, { headers }) =>
    (await Session.findOne({ where: { token: headers.cookie?.slice(6) ?? '' } }))?.token,
  '/exit'() {
    console.error('out of luck');
    process.exit(3);
  },
};
Note.findOrCreate({ where: { title: 'boot' } }).then(() =>
  http
    .createServer(async (request, response) => {
      const { pathname, search } = new URL(request.url, 'http://x');
      const answer = await routes[pathname]?.(search.slice(1), request, response);
      response.setHeader('content-type', pathname === '/page' ? 'text/html' : 'application/json');
      response.end(pathname === '/page' ? answer : JSON.stringify(answer ?? null));
    })
    .listen(process.env.FIXED ?? process.env.PORT, '127.0.0.1'),
);`;

const factories = `const { defineFactory, sequence } = require('factory-jest');
const { Note } = require('../models/index.cjs');
exports.note = defineFactory('note', { model: Note, attributes: { title: sequence((n) => 'note' + n) } });`;

/** What each spec starts with. */
export const prelude = `const get = async (request, path) => (await request.get(path)).json();
const titles = (request) => get(request, '/titles');`;

export const spec = (text) =>
  `const { expect, test } = require('factory-jest/playwright');\n${prelude}\n${text}`;

/** `settings` and `options` are source text. */
export const config = (settings, options = '{}') =>
  `const { factoryJest } = require('factory-jest/playwright');
module.exports = factoryJest({ testDir: 'e2e', timeout: 120_000, ${settings} }, ${options});`;

export const webServer = (port, more = '') =>
  `{ command: 'node server.cjs', url: 'http://127.0.0.1:${port}', timeout: 120_000, ${more} }`;

export async function freePort() {
  const holder = net.createServer();
  await once(holder.listen(0, '127.0.0.1'), 'listening');
  const { port } = holder.address();
  await once(holder.close(), 'close');
  return port;
}

/** A process that was killed stays listed until its parent, or the system's first, has noticed. */
export function isRunning(pid) {
  try {
    process.kill(pid, 0);
    const status = `/proc/${pid}/status`;
    return !fs.existsSync(status) || !/^State:\s+Z/m.test(fs.readFileSync(status, 'utf8'));
  } catch {
    return false;
  }
}

function outcomeOf(report) {
  const specsOf = ({ specs = [], suites = [] }) => [...specs, ...suites.flatMap(specsOf)];
  const tests = specsOf(report).flatMap(({ title, tests }) =>
    tests.map(({ status, results }) => ({ title, status, ...results.at(-1), verdict: status })),
  );
  const textOf = (errors = []) => stripVTControlCharacters(errors.map((e) => e.message).join('\n'));
  const failed = tests.filter(({ verdict }) => verdict === 'unexpected');
  return {
    tests,
    passed: tests.filter(({ verdict }) => verdict === 'expected').length,
    failures: Object.fromEntries(failed.map(({ title, errors }) => [title, textOf(errors)])),
    /** Those of the run, as against a test's. */
    errors: textOf(report.errors),
  };
}

export function application(files, url = 'sqlite:notes.db', options = {}) {
  const app = project(
    'playwright',
    {
      'models/index.cjs': models,
      'server.cjs': server,
      'factories/notes.cjs': factories,
      'factory-jest.config.cjs':
        "module.exports = { models: 'models/index.cjs', factories: 'factories/*' };",
      pids: '',
      ...files,
    },
    options,
  );
  let runs = 0;
  return {
    ...app,
    /** Every server that has been started. */
    pids: () => app.read('pids').split('\n').filter(Boolean).map(Number),
    copies: () =>
      app.list('node_modules/.cache').filter((file) => /factory_jest_c_.*sqlite$/.test(file)),
    run(args = [], { env, ...options } = {}) {
      const report = app.at(`node_modules/report-${++runs}.json`);
      const running = app.node(
        [app.at('node_modules/@playwright/test/cli.js'), 'test', '--reporter=line,json', ...args],
        {
          timeout: LIMIT,
          ...options,
          env: { NOTES_URL: url, PLAYWRIGHT_JSON_OUTPUT_NAME: report, ...env },
        },
      );
      const read = () => (fs.existsSync(report) ? JSON.parse(fs.readFileSync(report, 'utf8')) : {});
      const result = running.then((ended) => ({ ...ended, ...outcomeOf(read()) }));
      return Object.assign(result, { child: running.child });
    },
  };
}
