import { randomUUID } from 'node:crypto';
import { integer, sqliteTable, text } from 'drizzle-orm/sqlite-core';

export const notes = sqliteTable('notes', {
  id: text().primaryKey().$defaultFn(randomUUID),
  done: integer({ mode: 'boolean' }).notNull(),
  due: integer({ mode: 'timestamp' }).notNull(),
  data: text({ mode: 'json' }).notNull(),
  level: integer().notNull().default(3),
});
