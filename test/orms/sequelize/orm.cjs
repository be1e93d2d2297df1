const sequelize = require('./models.cjs');

const { models } = sequelize;

exports.hasPlainRows = false;
exports.sql = (text) => sequelize.query(text);
exports.subject = (name) => models[name];
exports.all = (name) => models[name].findAll({ order: models[name].primaryKeyAttributes });
