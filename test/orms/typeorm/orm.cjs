const { tables } = require('./schema.cjs');
const { schemas, source } = require('./source.cjs');

beforeAll(() => source.initialize());

exports.hasPlainRows = true;
exports.sql = (text) => source.query(text);
exports.subject = (name) => schemas[name];
exports.all = (name) => {
  const keys = Object.entries(tables[name].columns).filter(([, { primary }]) => primary);
  const order = Object.fromEntries(keys.map(([key]) => [key, 'ASC']));
  return source.getRepository(name).find({ order });
};
