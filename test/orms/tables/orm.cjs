const { table } = require('factory-jest');
const query = require('./driver.cjs');
const { snakeCase, tables } = require('./schema.cjs');

exports.hasPlainRows = true;
exports.sql = query;
exports.subject = (name) => table(tables[name].table);
exports.all = async (name) => {
  const rows = await query(`SELECT * FROM ${tables[name].table} ORDER BY 1, 2`);
  const keys = Object.keys(tables[name].columns);
  return rows.map((row) => Object.fromEntries(keys.map((key) => [key, row[snakeCase(key)]])));
};
