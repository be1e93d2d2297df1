// A test through a bare driver, in a project with no ORM, beside the two usual ways to undo it by
// hand. Each way is a Mocha run of its own, which times its tests from one's start to the next's.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import pg from 'pg';
import { emptyDatabase } from '../test/support/database.mjs';
import { servers } from '../test/support/dialects.mjs';
import { median } from './median.mjs';

const modules = fileURLToPath(new URL('../node_modules', import.meta.url));
const postgres = servers.find(({ dialect }) => dialect === 'postgres');
const ROUNDS = Math.min(5, Number(process.env.BENCH_ROUNDS ?? Infinity));

const others = ['posts', ...Array.from({ length: 28 }, (_, at) => `table${at}`)];
const SCHEMA = [
  'CREATE TABLE users (id serial PRIMARY KEY, name text, email text UNIQUE)',
  ...others.map(
    (name) =>
      `CREATE TABLE ${name} (id serial PRIMARY KEY, title text, user_id int REFERENCES users)`,
  ),
].join(';');

const WAYS = {
  ours: { tests: 150, hooks: '', args: ['--require', 'factory-jest/mocha'] },
  rollback: {
    tests: 150,
    hooks: "beforeEach(() => db.query('BEGIN')); afterEach(() => db.query('ROLLBACK'));",
  },
  truncate: {
    tests: 15,
    hooks: `afterEach(() => db.query('TRUNCATE users, ${others} RESTART IDENTITY'));`,
  },
};

const suite = ({ tests, hooks }) => `
const db = new (require('pg').Client)(process.env.DATABASE_URL);
const starts = [];
before(() => db.connect());
after(() => (require('fs').writeFileSync('starts.json', JSON.stringify(starts)), db.end()));
${hooks}
for (let at = 0; at < ${tests}; at++) {
  it('test ' + at, async () => {
    starts.push(performance.now());
    const user = 'INSERT INTO users (name, email) VALUES ($1, $2) RETURNING *';
    const { rows: [{ id }] } = await db.query(user, ['Ada', 'ada@example.com']);
    for (let made = 0; made < 3; made++)
      await db.query('INSERT INTO posts (title, user_id) VALUES ($1, $2) RETURNING *', ['Hello', id]);
    const { rows: [{ count }] } = await db.query('SELECT count(*) FROM posts');
    if (count !== '3') throw new Error('A test was not undone.');
  });
}`;

/** The milliseconds of each test with its undoing. The first third warms up. */
function run(root, url, { args = [], ...way }) {
  fs.writeFileSync(path.join(root, 'suite.js'), suite(way));
  const mocha = [
    path.join(modules, 'mocha/bin/mocha.js'),
    ...args,
    '-R',
    'dot',
    '-t',
    '0',
    'suite.js',
  ];
  const env = { ...process.env, DATABASE_URL: url };
  const { status, output } = spawnSync(process.execPath, mocha, {
    cwd: root,
    env,
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(output.join('\n'));
  const starts = JSON.parse(fs.readFileSync(path.join(root, 'starts.json'), 'utf8'));
  const times = starts.slice(1).map((start, at) => start - starts[at]);
  return times.slice(times.length / 3);
}

async function measure(root, url) {
  const client = new pg.Client(url);
  await client.connect();
  await client.query(SCHEMA).finally(() => client.end());
  fs.symlinkSync(modules, path.join(root, 'node_modules'), 'junction');
  const project = path.join(root, 'project');
  fs.mkdirSync(path.join(project, 'node_modules'), { recursive: true });
  fs.writeFileSync(path.join(project, 'package.json'), '{ "dependencies": { "pg": "*" } }');
  fs.writeFileSync(
    path.join(project, 'factory-jest.config.js'),
    `module.exports = { databaseUrl: process.env.DATABASE_URL, schema: { sql: 'schema.sql' } };`,
  );
  fs.writeFileSync(path.join(project, 'schema.sql'), SCHEMA);
  const samples = { ours: [], rollback: [], truncate: [] };
  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, way] of Object.entries(WAYS)) samples[name].push(...run(project, url, way));
  }
  const row = (beside, theirs, target) => ({
    work: 'A test through pg, on 30 tables',
    beside,
    ours: median(samples.ours),
    theirs: median(theirs),
    unit: 'ms',
    ...target,
  });
  return [
    row('BEGIN and ROLLBACK', samples.rollback, { atMost: 2.5 }),
    row('truncating', samples.truncate, { faster: 1 }),
  ];
}

export default async () => {
  if (!postgres) return [];
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'fj-bench-')));
  const { url, drop } = await emptyDatabase(postgres);
  return measure(root, url).finally(() => (fs.rmSync(root, { recursive: true }), drop()));
};
