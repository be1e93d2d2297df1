const path = require('node:path');
const orm = require('../orm.cjs');

const internal = (file) => require(path.join(path.dirname(require.resolve('factory-jest')), file));

/** Gives each test of the block the definitions that `define` makes, and no others. */
function useFactories(define = () => {}) {
  const { clearDefinitions } = internal('factory');
  beforeEach(() => (clearDefinitions(), define()));
  afterAll(clearDefinitions);
}

const counts = async (...names) => {
  const rows = await Promise.all(names.map(orm.all));
  return rows.map(({ length }) => length);
};

/** One key of each row of a table. */
const stored = async (name, key) => (await orm.all(name)).map((row) => row[key]);

/** The statements that `work` sends. */
async function statementsOf(work) {
  const sent = [];
  const stop = internal('database/statements').onStatement(({ sql }) => sent.push(sql));
  await Promise.resolve().then(work).finally(stop);
  return sent;
}

module.exports = { ...orm, counts, internal, statementsOf, stored, useFactories };
