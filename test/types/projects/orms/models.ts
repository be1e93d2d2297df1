import { integer, pgSchema, pgTable, text } from 'drizzle-orm/pg-core';
import { EntitySchema } from 'typeorm';

export const ships = pgTable('ships', {
  id: integer().primaryKey().generatedAlwaysAsIdentity(),
  flag: text().$type<'NL' | 'NO'>().notNull(),
});
export const logs = pgSchema('audit').table('logs', { shipId: integer().notNull() });

export class Author {
  id!: number;
  name!: string;
  books!: Promise<Book[]>;
  greet() {}
}
export class Book {
  id!: number;
  author?: Author;
}
export interface Shelf {
  id: number;
  width: number;
}
export const ShelfSchema = new EntitySchema<Shelf>({ name: 'Shelf', columns: {} });
