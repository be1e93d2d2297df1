const { sql } = require('drizzle-orm');
const { db, schema } = require('./db.cjs');

exports.hasPlainRows = true;
exports.subject = (name) => schema[`${name}s`];
exports.all = async (name) =>
  db
    .select()
    .from(schema[`${name}s`])
    .orderBy(sql`1, 2`);
exports.sql = async (text) =>
  db.execute ? db.execute(sql.raw(text)) : db[/^SELECT/.test(text) ? 'all' : 'run'](sql.raw(text));
