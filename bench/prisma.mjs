// On Prisma and PostgreSQL: a whole Jest suite beside the two usual ways to undo it by hand, and
// `tsc` on a large schema. Each figure is the time of a whole process, and the sides take turns.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import pg from 'pg';
import { emptyDatabase } from '../test/support/database.mjs';
import { servers } from '../test/support/dialects.mjs';
import { median } from './median.mjs';
import { CLIENT, generateClient, treeOfModels } from './prisma-project.mjs';

const modules = path.join(import.meta.dirname, '../node_modules');
const postgres = servers.find(({ dialect }) => dialect === 'postgres');
const ROUNDS = Math.min(5, Number(process.env.BENCH_ROUNDS ?? Infinity));
const [FILES, TESTS, TABLES, TYPED_MODELS] = [20, 10, 30, 200];

const upTo = (count) => Array.from({ length: count }, (_, at) => at);

function layOut(root, url, files) {
  fs.mkdirSync(path.join(root, 'node_modules'), { recursive: true });
  for (const [file, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, file)), { recursive: true });
    fs.writeFileSync(path.join(root, file), text);
  }
  const options = {
    cwd: root,
    env: { ...process.env, DATABASE_URL: url },
    encoding: 'utf8',
    stdio: 'pipe',
  };
  generateClient(options);
  /** Gives the seconds that a program took, and throws if it fails. */
  return (program, ...args) => {
    const start = performance.now();
    execFileSync(process.execPath, [path.join(modules, program), ...args], options);
    return (performance.now() - start) / 1000;
  };
}

/** The median for each name. The first round fills the caches. */
function byTurns(names, time) {
  const rounds = upTo(ROUNDS + 1).map(() => names.map(time));
  return names.map((_, at) => median(rounds.slice(1).map((round) => round[at])));
}

const BY_HAND = `
  const parent = await db.item0.create({ data: { name: 'a' } });
  for (let at = 0; at < 3; at++) await db.item1.create({ data: { name: 'b', parentId: parent.id } });`;

const WAYS = {
  ours: {
    hooks: "const { create, createList } = require('factory-jest');",
    rows: "await createList('item1', 3, { parent: await create('item0') });",
  },
  rollback: {
    hooks: `let rollBack, ended;
      beforeEach(() => new Promise((begun) => {
        const hold = (inner) => new Promise((_, reject) => ((db = inner), (rollBack = reject), begun()));
        ended = prisma.$transaction(hold, { timeout: 60000 }).catch(() => {});
      }));
      afterEach(() => (rollBack(), ended));`,
    rows: BY_HAND,
  },
  truncate: {
    hooks: `afterEach(() => prisma.$executeRaw\`TRUNCATE ${upTo(TABLES).map((at) => `"Item${at}"`)} RESTART IDENTITY\`);`,
    rows: BY_HAND,
  },
};

const testFile = ({ hooks, rows }) => `const { prisma } = require('../db.js');
let db = prisma;
${hooks}
afterAll(() => prisma.$disconnect());
test.each(${JSON.stringify(upTo(TESTS))})('%i', async () => {
  ${rows}
  expect(await db.item1.findMany({ include: { parent: true } })).toHaveLength(3);
}, 60000);`;

async function measureSuite(root, url) {
  const files = {
    ...treeOfModels(TABLES, 'prisma-client-js'),
    'db.js': CLIENT,
    'factory-jest.config.js': "module.exports = { models: 'db.js' };",
  };
  for (const [name, way] of Object.entries(WAYS)) {
    const preset = name === 'ours' ? 'factory-jest' : undefined;
    files[`${name}.json`] = JSON.stringify({
      preset,
      transform: {},
      testMatch: [`**/${name}/*.js`],
    });
    for (const at of upTo(FILES)) files[`${name}/${at}.test.js`] = testFile(way);
  }
  const client = new pg.Client(url);
  await client.connect();
  await client.query(files['prisma/migrations/1_init/migration.sql']).finally(() => client.end());
  const run = layOut(root, url, files);
  const [ours, rollback, truncate] = byTurns(Object.keys(WAYS), (name) =>
    run('jest/bin/jest.js', '--runInBand', '--config', `${name}.json`),
  );
  const row = { work: `Jest on Prisma, ${FILES * TESTS} tests in ${FILES} files`, ours, unit: 's' };
  return [
    { ...row, beside: 'a rollback wrapper', theirs: rollback },
    { ...row, beside: 'truncating', theirs: truncate, faster: 1 },
  ];
}

/** Both sides check the client and an application that reads each model. Ours also makes each. */
function measureTypes(root, url) {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    target: 'es2022',
    module: 'preserve',
    types: [],
  };
  const tsconfig = (...files) => JSON.stringify({ compilerOptions, files });
  const each = (line) => upTo(TYPED_MODELS).slice(1).map(line).join('\n');
  const run = layOut(root, url, {
    ...treeOfModels(TYPED_MODELS, 'prisma-client'),
    'db.ts': `import { PrismaPg } from '@prisma/adapter-pg';
      import { PrismaClient } from './generated/client';
      export const prisma = new PrismaClient({ adapter: new PrismaPg(${JSON.stringify(url)}) });`,
    'factory-jest.config.js': "module.exports = { models: 'db.ts', lint: false };",
    'app.ts': `import { prisma } from './db';\n${each((at) => `(await prisma.item${at}.findFirstOrThrow({ where: { name: 'a' }, include: { parent: true } })).parent.name.length;`)}`,
    'tests.ts': `import { create } from 'factory-jest';\n${each((at) => `(await create('item${at}', { name: 'a' })).parent.name.length;`)}`,
    'vitest.config.mjs':
      "import { factoryJest } from 'factory-jest/vitest';\nexport default { plugins: [factoryJest()] };",
    'ours.json': tsconfig('app.ts', 'tests.ts', 'factory-jest.d.ts'),
    'theirs.json': tsconfig('app.ts'),
    'tsconfig.json': '{}',
  });
  run('factory-jest/dist/src/cli/bin.js', 'types');
  return Object.entries({ 5: 'typescript-5', 7: 'typescript-7' }).map(([version, compiler]) => {
    const [ours, theirs] = byTurns(['ours', 'theirs'], (name) =>
      run(`${compiler}/bin/tsc`, '-p', `${name}.json`),
    );
    const work = `Type-check ${TYPED_MODELS} Prisma models, and a \`create\` of each (TypeScript ${version})`;
    return { work, beside: 'the application alone', ours, theirs, unit: 's', atMost: 2 };
  });
}

export default async () => {
  if (!postgres) return [];
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'fj-bench-')));
  fs.symlinkSync(modules, path.join(folder, 'node_modules'), 'junction');
  const { url, drop } = await emptyDatabase(postgres);
  try {
    const suite = await measureSuite(path.join(folder, 'suite'), url);
    return [...suite, ...measureTypes(path.join(folder, 'types'), url)];
  } finally {
    fs.rmSync(folder, { recursive: true });
    await drop();
  }
};
