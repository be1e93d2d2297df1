const { Model } = require('sequelize');

module.exports = (sequelize, DataTypes) => {
  class Book extends Model {
    static associate({ Author }) {
      Book.belongsTo(Author, { as: 'author' });
    }
  }
  return Book.init({ isbn: DataTypes.STRING }, { sequelize, timestamps: false });
};
