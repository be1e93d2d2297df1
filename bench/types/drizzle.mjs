import { inRing } from '../types-project.mjs';

const table = (n) => `export const Thing${n} = sqliteTable('thing${n}', {
  id: integer().primaryKey(),
  name: text().notNull(),
  email: text().notNull().unique(),
  state: text({ enum: ['open', 'closed'] }).default('open'),
  score${n}: integer(),
  ownerId: integer().references((): AnySQLiteColumn => Thing${n - 1}.id),
});`;

const relations = (n) => `export const ofThing${n} = relations(Thing${n}, ({ one, many }) => ({
  owner: one(Thing${n - 1}, { fields: [Thing${n}.ownerId], references: [Thing${n - 1}.id] }),
  parts: many(Thing${n + 1}),
}));`;

export default {
  what: 'Drizzle tables',
  size: 200,
  files: (size) => ({
    'package.json': '{ "dependencies": { "better-sqlite3": "*" } }',
    'factory-jest.config.js': `module.exports = { models: 'models/db.ts', factories: 'factories/*.ts', types: 'factory-jest.d.ts', lint: false };`,
    'models/db.ts': `import { drizzle } from 'drizzle-orm/better-sqlite3';
      import * as schema from '.';
      export const db = drizzle('app.sqlite', { schema });`,
    'models/index.ts': [
      "import { relations } from 'drizzle-orm';",
      "import { integer, sqliteTable, text, type AnySQLiteColumn } from 'drizzle-orm/sqlite-core';",
      ...inRing(size, table),
      ...inRing(size, relations),
    ].join('\n'),
  }),
};
