// What the rollback itself costs, beside the least that could be done by hand.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { inTest, onCopies } from './copies.mjs';
import { median } from './median.mjs';
import { emptyDatabase } from '../test/support/database.mjs';
import { dialects } from '../test/support/dialects.mjs';

const require = createRequire(import.meta.url);
const { DataTypes, Sequelize } = require('sequelize');
const { create, defineFactory } = require('factory-jest');

const tables = 30;
const rowsPerTest = 20;
const attributes = { name: 'Ada', email: 'ada@example.com', score: 3 };

async function microseconds(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) * 1000;
}

/** Medians of two measurements that take turns at going first. The first fifth warms up. */
async function interleaved(rounds, measures) {
  const samples = { ours: [], theirs: [] };
  for (let round = 0; round < rounds; round += 1) {
    for (const side of round % 2 ? ['ours', 'theirs'] : ['theirs', 'ours']) {
      const sample = await measures[side]();
      if (round >= rounds / 5) samples[side].push(sample);
    }
  }
  return { ours: median(samples.ours), theirs: median(samples.theirs), unit: 'µs' };
}

function defineTables(sequelize) {
  const columns = () => ({
    name: DataTypes.STRING,
    email: DataTypes.STRING,
    score: DataTypes.INTEGER,
  });
  const [User] = Array.from({ length: tables }, (_, index) =>
    sequelize.define(`table${index}`, columns()),
  );
  return { sequelize, User };
}

async function openDatabase(place) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fj-bench-'));
  const { url, drop } = await emptyDatabase(place);
  const sequelize =
    place.dialect === 'sqlite'
      ? new Sequelize({ dialect: 'sqlite', storage: path.join(folder, 'db'), logging: false })
      : new Sequelize(url, { logging: false });
  const { User } = defineTables(sequelize);
  await sequelize.sync();
  const close = async () => {
    await sequelize.close();
    await drop();
    fs.rmSync(folder, { recursive: true, force: true });
  };
  return { sequelize, User, close };
}

function driverOf(connection, dialect) {
  if (dialect === 'mariadb') return (sql) => connection.query(sql);
  const method = dialect === 'sqlite' ? 'exec' : 'query';
  return (sql) =>
    new Promise((resolve, reject) =>
      connection[method](sql, (error) => (error ? reject(error) : resolve())),
    );
}

async function measure({ name, dialect }, ours, theirs, rounds) {
  const factory = defineFactory(`rollback bench ${name}`, { model: ours.User, attributes });
  await ours.User.create(attributes);
  const transaction = await theirs.sequelize.transaction();
  await theirs.User.create(attributes, { transaction });
  const byHand = driverOf(transaction.connection, dialect);
  const insert = `INSERT INTO ${ours.User.tableName} (id, ${ours.sequelize.getQueryInterface().quoteIdentifiers('createdAt')}, ${ours.sequelize.getQueryInterface().quoteIdentifiers('updatedAt')}) VALUES (${dialect === 'sqlite' ? 'NULL' : 'DEFAULT'}, '2020-01-01', '2020-01-01')`;
  const each = (make) =>
    microseconds(async () => {
      for (let row = 0; row < rowsPerTest; row += 1) await make();
    }).then((total) => total / rowsPerTest);

  try {
    const scopes = await interleaved(rounds * 3, {
      // A test opens with its first statement, so that costs what the first takes beyond a later one.
      async ours() {
        const { result, leaving } = await inTest(async () => {
          const send = () => microseconds(() => ours.sequelize.query(insert));
          return (await send()) - (await send());
        });
        return Math.max(result, 0) + leaving * 1000;
      },
      async theirs() {
        const opening = await microseconds(() => byHand('SAVEPOINT test'));
        await byHand(insert).then(() => byHand(insert));
        const leaving = await microseconds(() => byHand('ROLLBACK TO test'));
        await byHand('RELEASE SAVEPOINT test');
        return opening + leaving;
      },
    });
    const creates = await interleaved(rounds, {
      ours: async () =>
        (await inTest(() => create(factory).then(() => each(() => create(factory))))).result,
      async theirs() {
        await byHand('SAVEPOINT test');
        await theirs.User.create(attributes, { transaction });
        const time = await each(() => theirs.User.create(attributes, { transaction }));
        await byHand('ROLLBACK TO test').then(() => byHand('RELEASE SAVEPOINT test'));
        return time;
      },
    });
    return [
      {
        work: `Opening and rolling back a test (${name})`,
        beside: 'a driver-level savepoint and rollback',
        ...scopes,
        atMost: 3,
      },
      {
        work: `\`create\` in a test (${name})`,
        beside: '`Model.create` in a transaction',
        ...creates,
        atMost: dialect === 'postgres' ? 1.3 : 1.1,
      },
    ];
  } finally {
    await transaction.rollback();
  }
}

/** Rows of `{ work, beside, ours, theirs, unit }`, for SQLite and each server that has a URL. */
export default async function measureRollback({ rounds = 200 } = {}) {
  // These are made before any instance is watched, so they are left alone.
  const byHand = await Promise.all(dialects.map(openDatabase));
  const define = (connect) => dialects.map((place) => defineTables(connect(place, 'fj_bench')));
  try {
    return await onCopies(define, async (apps) => {
      const rows = [];
      for (const [at, place] of dialects.entries()) {
        rows.push(...(await measure(place, apps[at], byHand[at], rounds)));
      }
      return rows;
    });
  } finally {
    await Promise.all(byHand.map(({ close }) => close()));
  }
}
