module.exports = {
  databaseUrl: process.env.DATABASE_URL,
  schema: { sql: 'schema.sql' },
  tables: { camelCase: true },
};
