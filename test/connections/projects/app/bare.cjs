// A file that never loads Sequelize, and leaves its pools open.
const { connect } = require('./connect.cjs');

module.exports = function () {
  describe.each(require('./databases.json'))('$name without Sequelize', (database) => {
    const { query } = connect(database);
    test.each([1, 2])('test %i starts with no rows', async () => {
      await query("INSERT INTO notes (text) VALUES ('bare')");
      expect(await query('SELECT text FROM notes')).toEqual([{ text: 'bare' }]);
    });
  });
};
