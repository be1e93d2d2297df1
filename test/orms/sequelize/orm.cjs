const { models } = require('./models.cjs');

exports.hasPlainRows = false;
exports.subject = (name) => models[name];
exports.all = (name) => models[name].findAll({ order: models[name].primaryKeyAttributes });
