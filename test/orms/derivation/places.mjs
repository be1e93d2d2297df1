// Derivation on tables that each test makes for itself, which is why these run in process. A test
// describes its models with `db.model`, and where the tables stand alone that defines nothing.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { configureTables } from '../../../src/orm/settings';
import { useTables } from '../../derive/tables.mjs';
import { dialects } from '../../support/dialects.mjs';

export const places = ['Sequelize', 'plain tables'].flatMap((orm) =>
  dialects.map((server) => ({ ...server, orm, isPlain: orm !== 'Sequelize' })),
);

/** The tables' own connection needs a file to share with the one that makes them. */
function withFile(place) {
  const file = path.join(os.tmpdir(), `fj-derivation-${crypto.randomUUID()}.sqlite`);
  afterAll(() => fs.rmSync(file, { force: true }));
  return { ...place, url: `sqlite:${file}` };
}

export function usePlace(place) {
  const db = useTables(place.isPlain && place.dialect === 'sqlite' ? withFile(place) : place);
  db.count = async (table) => {
    const [[{ total }]] = await db.sql(`SELECT COUNT(*) AS total FROM ${table}`);
    return Number(total);
  };
  if (!place.isPlain) return db;
  db.model = () => ({ belongsTo() {} });
  beforeAll(() => configureTables({ camelCase: true }));
  afterAll(() => configureTables({}));
  return db;
}
