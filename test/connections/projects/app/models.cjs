const { Sequelize } = require('sequelize');

module.exports = require('./databases.json').map((database, at) => {
  const { url, storage } = database;
  const sequelize = url
    ? new Sequelize(url, { logging: false })
    : new Sequelize({ dialect: 'sqlite', storage, logging: false });
  const options = { tableName: 'notes', timestamps: false };
  const Note = sequelize.define(`note${at}`, { text: Sequelize.STRING }, options);
  const texts = async () => (await Note.findAll({ order: ['id'] })).map(({ text }) => text);
  return { ...database, sequelize, Note, texts };
});
