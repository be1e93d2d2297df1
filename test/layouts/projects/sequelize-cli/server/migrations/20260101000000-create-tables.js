module.exports = {
  async up(queryInterface, { INTEGER, STRING }) {
    const id = { type: INTEGER, primaryKey: true, autoIncrement: true };
    await queryInterface.createTable('Authors', { id, name: STRING });
    await queryInterface.createTable('Books', {
      id,
      isbn: { type: STRING, unique: true },
      authorId: { type: INTEGER, references: { model: 'Authors', key: 'id' } },
    });
  },
};
