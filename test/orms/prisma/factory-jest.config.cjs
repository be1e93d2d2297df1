module.exports = { models: 'db.cjs' };
