export default {
  beside: "Drizzle's own `insert`",
  atMost: 1.2,
  files: {
    'factory-jest.config.js': `module.exports = { models: 'db.js', schema: { sql: 'schema.sql' } };`,
    'db.js': `const { boolean, pgTable, serial, text } = require('drizzle-orm/pg-core');
      exports.users = pgTable('users', { id: serial().primaryKey(), name: text().notNull(),
        email: text().notNull().unique(), admin: boolean().notNull().default(false) });
      exports.db = require('drizzle-orm/node-postgres').drizzle(process.env.DATABASE_URL);`,
    'own.js': `const { db, users } = require('./db.js');
      module.exports = (values) => db.insert(users).values(values).returning();`,
  },
};
