import { Sequelize } from 'sequelize';
import { clearDefinitions } from '../../src/factory';
import { noteInstance } from '../../src/orm/sequelize/instances';
import { emptyDatabase } from '../support/database.mjs';

/** Gives the enclosing block a database of its own, and each test a clean slate of models. */
export function useDatabase(server) {
  const db = {};
  let database;
  beforeAll(async () => {
    database = await emptyDatabase(server);
    db.url = database.url;
    db.sequelize = new Sequelize(database.url, { logging: false, typeValidation: true });
    noteInstance(db.sequelize);
    // Commits that do not wait for the disk.
    if (server.dialect === 'postgres') {
      db.sequelize.afterConnect((client) => client.query('SET synchronous_commit = off'));
      await db.sequelize.query('CREATE EXTENSION citext');
    }
  });
  db.clear = async () => {
    const { sequelize } = db;
    if (/mysql|mariadb/.test(server.dialect)) {
      // Sequelize would drop a foreign key once for each of its columns.
      const tables = await sequelize.query('SHOW TABLES', { type: 'SELECT' });
      const names = tables.map((table) => `\`${Object.values(table)[0]}\``);
      await sequelize.transaction(async (transaction) => {
        const drop = names.length > 0 ? [`DROP TABLE ${names}`] : [];
        for (const sql of ['SET foreign_key_checks = 0', ...drop, 'SET foreign_key_checks = 1']) {
          await sequelize.query(sql, { transaction });
        }
      });
    } else await sequelize.getQueryInterface().dropAllTables();
    if (server.dialect === 'postgres') await sequelize.getQueryInterface().dropAllEnums();
    for (const model of Object.values(sequelize.models)) sequelize.modelManager.removeModel(model);
    clearDefinitions();
  };
  db.define = (name, attributes = {}, options = {}) =>
    db.sequelize.define(name, attributes, options);
  db.sync = () => db.sequelize.sync();
  afterEach(db.clear);
  afterAll(async () => {
    await db.sequelize.close();
    await database.drop();
  });
  return db;
}

export const required = (type, options) => ({ type, allowNull: false, ...options });
