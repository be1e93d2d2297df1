const fs = require('fs');
const path = require('path');
const Sequelize = require('sequelize');
const settings = require('../config')[process.env.NODE_ENV];

const sequelize = new Sequelize(settings.database, settings.username, settings.password, settings);
for (const name of fs.readdirSync(__dirname).filter((name) => name !== 'index.js')) {
  require(path.join(__dirname, name))(sequelize, Sequelize.DataTypes);
}
for (const model of Object.values(sequelize.models)) model.associate?.(sequelize.models);

module.exports = { ...sequelize.models, sequelize };
