export default {
  beside: "pg's own `INSERT`",
  atMost: 1.3,
  listIsFaster: 8,
  files: {
    'factory-jest.config.js': `module.exports = { databaseUrl: process.env.DATABASE_URL, schema: { sql: 'schema.sql' } };`,
    'own.js': `const pool = new (require('pg').Pool)({ connectionString: process.env.DATABASE_URL });
      const sql = 'INSERT INTO users (name, email) VALUES ($1, $2) RETURNING *';
      module.exports = ({ name, email }) => pool.query(sql, [name, email]);`,
  },
};
