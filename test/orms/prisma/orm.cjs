const { prisma } = require('./db.cjs');
const { tables } = require('./schema.cjs');

const primaryKeyOf = (name) =>
  Object.keys(tables[name].columns).filter((key) => tables[name].columns[key].primary);

exports.hasPlainRows = true;
exports.subject = (name) => prisma[name];
exports.all = async (name) =>
  prisma[name].findMany({ orderBy: primaryKeyOf(name).map((key) => ({ [key]: 'asc' })) });
exports.sql = async (text) =>
  prisma[/^SELECT/.test(text) ? '$queryRawUnsafe' : '$executeRawUnsafe'](text);
