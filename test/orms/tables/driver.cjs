// An application that has one bare driver. Exports what sends a statement and gives its rows.
const { promisify } = require('node:util');

const url = process.env.DATABASE_URL;
const drivers = {
  pg() {
    const pool = new (require('pg').Pool)({ connectionString: url });
    return async (sql) => (await pool.query(sql)).rows;
  },
  postgres() {
    const { default: postgres = require('postgres') } = require('postgres');
    const client = postgres(url);
    return async (sql) => [...(await client.unsafe(sql))];
  },
  mysql2() {
    const pool = require('mysql2/promise').createPool(url.replace(/^mariadb/, 'mysql'));
    return async (sql) => (await pool.query(sql))[0];
  },
  mariadb() {
    const pool = require('mariadb').createPool(`${url}?connectionLimit=2`);
    return (sql) => pool.query(sql);
  },
  sqlite3() {
    const database = new (require('sqlite3').Database)(url);
    return promisify(database.all.bind(database));
  },
  'better-sqlite3'() {
    const database = require('better-sqlite3')(url);
    return async (sql) => {
      const statement = database.prepare(sql);
      return statement.reader ? statement.all() : statement.run();
    };
  },
};

module.exports = drivers[process.env.DRIVER]();
