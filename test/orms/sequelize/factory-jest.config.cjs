module.exports = { models: 'models.cjs', schema: { sql: 'schema.sql' } };
