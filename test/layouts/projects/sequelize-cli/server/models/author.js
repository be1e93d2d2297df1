const { Model } = require('sequelize');

module.exports = (sequelize, DataTypes) => {
  class Author extends Model {}
  return Author.init(
    { name: { type: DataTypes.STRING, allowNull: false } },
    { sequelize, timestamps: false },
  );
};
