// A whole Jest suite on TypeORM and PostgreSQL, beside one that drops its schema for each test.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { emptyDatabase } from '../test/support/database.mjs';
import { servers } from '../test/support/dialects.mjs';
import { median } from './median.mjs';

const modules = path.join(import.meta.dirname, '../node_modules');
const postgres = servers.find(({ dialect }) => dialect === 'postgres');
const ROUNDS = Math.min(3, Number(process.env.BENCH_ROUNDS ?? Infinity));
const FILES = Number(process.env.BENCH_FILES ?? 10);

const source = (options) => `
const { DataSource, EntitySchema } = require('typeorm');
const columns = { id: { type: 'int', primary: true, generated: true }, title: { type: 'text' } };
const relations = { user: { type: 'many-to-one', target: 'User' } };
const others = ['Post', ...Array.from({ length: 28 }, (_, at) => 'Table' + at)];
const entities = [
  new EntitySchema({ name: 'User', columns }),
  ...others.map((name) => new EntitySchema({ name, columns, relations })),
];
module.exports = new DataSource({ type: 'postgres', url: process.env.DATABASE_URL, entities, ${options} });`;

const DROPPING = {
  options: 'dropSchema: true, synchronize: true',
  hooks: 'beforeEach(() => source.initialize()); afterEach(() => source.destroy());',
  make: '(name, values) => source.getRepository(name).save(values)',
};
const WAYS = {
  dropping: DROPPING,
  leftIn: { ...DROPPING, preset: 'factory-jest' },
  ours: { preset: 'factory-jest', options: '', hooks: '', make: "require('factory-jest').create" },
};

const testFile = ({ hooks, make }) => `
const source = require('./source.js');
const make = ${make};
${hooks}
test.each([...Array(10).keys()])('test %i', async () => {
  const user = await make('User', { title: 'Ada' });
  for (let made = 0; made < 3; made++) await make('Post', { title: 'Hello', user });
  expect(await source.getRepository('Post').count()).toBe(3);
});`;

function write(root, way) {
  const tests = Array.from({ length: FILES }, (_, at) => [`${at}.test.js`, testFile(way)]);
  const files = {
    'package.json': JSON.stringify({ dependencies: { pg: '*' }, jest: { preset: way.preset } }),
    'factory-jest.config.js': "module.exports = { models: 'source.js' };",
    'source.js': source(way.options),
    ...Object.fromEntries(tests),
  };
  fs.mkdirSync(path.join(root, 'node_modules'), { recursive: true });
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(path.join(root, name), text);
}

function seconds(cwd, url) {
  const start = performance.now();
  const jest = [path.join(modules, 'jest/bin/jest.js'), '--runInBand', '--testTimeout=60000'];
  const env = { ...process.env, DATABASE_URL: url };
  const { status, output } = spawnSync(process.execPath, jest, { cwd, env, encoding: 'utf8' });
  if (status !== 0) throw new Error(output.join('\n'));
  return (performance.now() - start) / 1000;
}

function measure(folder, url) {
  fs.symlinkSync(modules, path.join(folder, 'node_modules'), 'junction');
  const samples = { dropping: [], leftIn: [], ours: [] };
  for (const [name, way] of Object.entries(WAYS)) write(path.join(folder, name), way);
  // The first round warms the caches.
  for (let round = 0; round <= ROUNDS; round++)
    for (const name of Object.keys(WAYS)) samples[name].push(seconds(path.join(folder, name), url));
  const [theirs, leftIn, ours] = Object.values(samples).map((all) => median(all.slice(1)));
  const shared = { beside: '`dropSchema` per test', theirs, unit: 's', faster: 1 };
  return [
    { ...shared, work: 'Suite: Jest, TypeORM, PostgreSQL', ours },
    { ...shared, work: 'The same, with its options and hooks left in', ours: leftIn },
  ];
}

export default async () => {
  if (!postgres) return [];
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'fj-bench-')));
  const { url, drop } = await emptyDatabase(postgres);
  try {
    return measure(folder, url);
  } finally {
    fs.rmSync(folder, { recursive: true });
    await drop();
  }
};
