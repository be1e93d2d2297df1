// `create` beside each ORM's own insert, on PostgreSQL. Both are timed in turns within one test.
// A module in inserts/ exports { beside, atMost, files, prepare? }. Its files have the project's
// factory-jest.config.js, and an own.js that exports a function which inserts one user.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { emptyDatabase } from '../test/support/database.mjs';
import { servers } from '../test/support/dialects.mjs';
import { median } from './median.mjs';

const modules = path.join(import.meta.dirname, '../node_modules');
const postgres = servers.find(({ dialect }) => dialect === 'postgres');

const SCHEMA = `CREATE TABLE users (id serial PRIMARY KEY, name text NOT NULL,
  email text NOT NULL UNIQUE, admin boolean NOT NULL DEFAULT false);`;

const SUITE = `
const { create, createList, defineFactory, sequence } = require('factory-jest');
const insert = require('./own.js');
const repeat = async (count, work) => { for (let at = 0; at < count; at++) await work(); };
let made = 0;
const ways = {
  own: [40, () => repeat(100, () => insert({ name: 'Ada', email: 'own' + ++made + '@example.com' }))],
  create: [40, () => repeat(100, () => create('user'))],
  loop: [5, () => repeat(1000, () => create('user'))],
  list: [5, () => createList('user', 1000)],
};
it('inserts', async () => {
  defineFactory('user', { attributes: { name: 'Ada', email: sequence((n) => n + '@example.com') } });
  const times = { own: [], create: [], loop: [], list: [] };
  for (const pair of [['own', 'create'], ['loop', 'list']]) {
    for (let turn = 0; turn < ways[pair[0]][0]; turn++) {
      for (const name of pair) {
        const start = performance.now();
        await ways[name][1]();
        times[name].push(performance.now() - start);
      }
    }
  }
  require('fs').writeFileSync('times.json', JSON.stringify(times));
});`;

async function measure(root, url, { beside, atMost, listIsFaster, files, prepare }) {
  const all = { 'package.json': '{ "dependencies": { "pg": "*" } }', 'schema.sql': SCHEMA };
  fs.mkdirSync(path.join(root, 'node_modules'), { recursive: true });
  for (const [name, text] of Object.entries({ ...all, 'suite.js': SUITE, ...files })) {
    fs.writeFileSync(path.join(root, name), text);
  }
  const options = { cwd: root, env: { ...process.env, DATABASE_URL: url }, encoding: 'utf8' };
  await prepare?.(options);
  const mocha = [path.join(modules, 'mocha/bin/mocha.js'), '--require', 'factory-jest/mocha'];
  const run = spawnSync(process.execPath, [...mocha, '-t', '0', '--exit', 'suite.js'], options);
  if (run.status !== 0) throw new Error(run.output.join('\n'));
  const times = JSON.parse(fs.readFileSync(path.join(root, 'times.json'), 'utf8'));
  // The first quarter warms up.
  const [own, create, loop, list] = Object.values(times).map((each) =>
    median(each.slice(each.length / 4)),
  );
  const ofList = { work: '`createList` of 1,000 rows', beside: 'a loop of `create`', unit: 'ms' };
  return [
    { work: '`create`', beside, ours: create * 10, theirs: own * 10, unit: 'µs', atMost },
    ...(listIsFaster ? [{ ...ofList, ours: list, theirs: loop, faster: listIsFaster }] : []),
  ];
}

export default async () => {
  if (!postgres) return [];
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'fj-bench-')));
  fs.symlinkSync(modules, path.join(folder, 'node_modules'), 'junction');
  const { url, drop } = await emptyDatabase(postgres);
  const rows = [];
  try {
    for (const file of fs.readdirSync(path.join(import.meta.dirname, 'inserts'))) {
      const { default: orm } = await import(`./inserts/${file}`);
      rows.push(...(await measure(path.join(folder, path.parse(file).name), url, orm)));
    }
    return rows;
  } finally {
    fs.rmSync(folder, { recursive: true });
    await drop();
  }
};
