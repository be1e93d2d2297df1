import { randomUUID } from 'node:crypto';
import { boolean, datetime, int, json, mysqlTable, varchar } from 'drizzle-orm/mysql-core';

export const notes = mysqlTable('notes', {
  id: varchar({ length: 36 }).primaryKey().$defaultFn(randomUUID),
  done: boolean().notNull(),
  due: datetime().notNull(),
  data: json().notNull(),
  level: int().notNull().default(3),
});
