module.exports = { schema: { migrations: 'server/migrations' } };
