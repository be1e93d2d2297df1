import fs from 'node:fs';
import { db, migrate } from './db.js';

const { notes } = await import(`./${process.env.DIALECT}.js`);

test.each([1, 2])('a record is what Drizzle reads back, and is undone (%i)', async () => {
  // As an application does when it starts.
  if (fs.existsSync('migrations') && !process.env.OTHER_LAYOUT)
    await migrate(db, { migrationsFolder: 'migrations' });
  const made = [await create('note'), ...(await createList(notes, 12))];
  expect(made[0]).toEqual({
    id: expect.any(String),
    done: false,
    due: expect.any(Date),
    data: {},
    level: 3,
  });
  const read = await db.select().from(notes);
  expect([read.length, read]).toEqual([13, expect.arrayContaining(made)]);
});
