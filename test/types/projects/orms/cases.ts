import { and, eq } from 'drizzle-orm';
import { defineFactory } from 'factory-jest';
import { MoreThan, type Repository } from 'typeorm';
import { expect } from 'vitest';
import { typeOf } from './expect-type';
import { Author, Book, logs, ShelfSchema, ships } from './models';

export async function drizzle() {
  typeOf((await create(logs, { ship: { flag: 'NL' } })).ship.flag).is<'NL' | 'NO'>();
  const dutch = defineFactory('dutch', { model: ships, attributes: { flag: 'NL' } });
  typeOf(build(dutch, { logs: [{}] }).logs[0].shipId).is<number>();
  await expect(ships).toHaveRow(eq(ships.flag, 'NL'));
  await expect(ships).toHaveRow(and(eq(ships.flag, 'NL'), eq(ships.id, 1)));
  await expect(logs).toHaveRow({ ship: await create('ship') });
  // error: '"DK"'
  await create(ships, { flag: 'DK' });
  // error: 'flg' does not exist
  await expect(ships).toHaveRow({ flg: 'NL' });
  // error: SQL
  await expect('ship').toHaveRow(eq(ships.flag, 'NL'));
}

export async function typeorm(books: Repository<Book>) {
  const book = await create(Book, { author: { name: 'Ada' } });
  const author: Author = book.author;
  typeOf(await (await create(Author, { books: [{}] })).books).is<Book[]>();
  typeOf((await create(books, { author })).author.name).is<string>();
  typeOf(build(defineFactory(ShelfSchema, { attributes: { width: 1 } })).width).is<number>();
  await expect(books).toHaveRow({ id: MoreThan(1), author });
  await expect(() => book.author.greet()).toChangeCount(Book, 1, { id: MoreThan(1) });
  // error: 'greet' does not exist
  await create(Author, { greet: 1 });
  // error: 'string' is not assignable
  await create(ShelfSchema, { width: 'wide' });
  // error: 'idd' does not exist
  await expect(books).toHaveRow({ idd: 1 });
}
