// What the catalogue of 300 tables adds to a cold start and to a warm one, on each database at hand.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { Sequelize } from 'sequelize';
import { emptyDatabase } from '../test/support/database.mjs';
import { dialects } from '../test/support/dialects.mjs';
import { median } from './median.mjs';

const require = createRequire(import.meta.url);
const { saveCatalogue, stampOfCatalogue } = require('../dist/src/database/catalogue/files.js');
const { dialectNamed } = require('../dist/src/database/dialects.js');
const { readCatalogue } = require('../dist/src/orm/sequelize/connection/read-catalogue.js');

const TABLES = 300;
const keys = { sqlite: 'INTEGER PRIMARY KEY', postgres: 'SERIAL PRIMARY KEY' };

/** Each has twelve columns, two unique keys, a foreign key and a check. Every tenth has a row. */
async function makeTables(sequelize, dialect) {
  const columns = Array.from({ length: 8 }, (_, at) => `field${at} VARCHAR(80)`);
  for (let at = 0; at < TABLES; at++) {
    await sequelize.query(
      `CREATE TABLE table${at} (id ${keys[dialect] ?? 'INTEGER PRIMARY KEY AUTO_INCREMENT'},
        code VARCHAR(20) NOT NULL UNIQUE, size INTEGER CHECK (size > 0), parent_id INTEGER, ${columns},
        FOREIGN KEY (parent_id) REFERENCES table${Math.max(at - 1, 0)} (id))`,
    );
    if (at % 10 === 0) await sequelize.query(`INSERT INTO table${at} (id, code) VALUES (1, 'a')`);
  }
}

async function milliseconds(work) {
  const times = [];
  while (times.length < 5) {
    const start = performance.now();
    await work();
    times.push(performance.now() - start);
  }
  return median(times);
}

async function measure(server, file) {
  const { url, drop } = await emptyDatabase(server);
  const sequelize = new Sequelize(url, { logging: false });
  try {
    await makeTables(sequelize, server.dialect);
    const reader = dialectNamed(server.dialect).catalogueReader();
    // The tables are read once. Their rows are read before a seed and after it.
    return await milliseconds(async () => {
      let catalogue;
      for (let pass = 0; pass < 2; pass++) {
        await reader.advanceCounters?.((sql) => sequelize.query(sql, { type: 'SELECT' }));
        catalogue = await readCatalogue(sequelize, reader, catalogue);
        saveCatalogue(file, catalogue);
      }
    });
  } finally {
    await sequelize.close();
    await drop();
  }
}

export default async function benchCatalogue() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'catalogue-'));
  const file = path.join(folder, 'tables.catalogue');
  const row = (work, ours, beside, theirs) => ({
    work,
    beside,
    ours,
    theirs,
    unit: 'ms',
    atMost: 1,
  });
  const rows = [];
  try {
    for (const server of dialects) {
      const work = `Catalogue of ${TABLES} seeded tables, cold start, ${server.name}`;
      rows.push(row(work, await measure(server, file), 'A second', 1000));
    }
    const warm = await milliseconds(() => stampOfCatalogue(file));
    const first = await milliseconds(() => JSON.parse(fs.readFileSync(file, 'utf8')));
    return [
      ...rows,
      row('The same, warm start', warm, 'A millisecond', 1),
      {
        ...row('The same, in a file that derives a record', first, 'A second', 1000),
        atMost: undefined,
      },
    ];
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}
