module.exports = { models: 'source.cjs', schema: { sql: 'schema.sql' } };
