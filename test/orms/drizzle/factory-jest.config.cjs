module.exports = { models: 'db.cjs', schema: { sql: 'schema.sql' } };
