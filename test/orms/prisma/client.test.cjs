// What the application does with its own client, on every database.
const { build, create, createList, givenOnce } = require('factory-jest');
const { prisma } = require('./db.cjs');
const { Prisma } = require('./generated');

const timers = globalThis.vi ?? jest;
afterEach(() => void timers.useRealTimers());

test('it answers under fake timers, before any factory is used', async () => {
  timers.useFakeTimers();
  const [{ id }] = await prisma.$transaction([prisma.tag.create({ data: { name: 'a' } })]);
  expect(await prisma.tag.findUnique({ where: { id } })).toEqual({ id: 1, name: 'a' });
  expect(await prisma.$transaction((inner) => inner.tag.count())).toBe(1);
  expect(await createList('post', 20)).toHaveLength(20);
});

test.each([1, 2])('transactions and raw queries are real, and undone (%i)', async () => {
  await create('tag', { name: 'a' });
  const add = (client, name) => client.tag.create({ data: { name } });
  await prisma.$transaction((inner) => add(inner, 'b'));
  await prisma.$executeRaw`INSERT INTO tags (name) VALUES (${'c'})`;
  await expect(prisma.$transaction([add(prisma, 'd'), add(prisma, 'a')])).rejects.toThrow('Unique');
  const failing = prisma.$transaction((inner) => add(inner, 'e').then(() => add(inner, 'a')));
  await expect(failing).rejects.toThrow('Unique');
  const rows = await prisma.$queryRaw`SELECT name FROM tags ORDER BY name`;
  expect(rows.map(({ name }) => name)).toEqual(['a', 'b', 'c']);
});

test('its statements are counted', async () => {
  await createList('post', 3, { author: {} });
  await expect(() => prisma.post.findMany({ include: { author: true } })).toMakeQueries(2);
  await expect(async () => {
    for (const { authorId: id } of await prisma.post.findMany())
      await prisma.user.findUnique({ where: { id } });
  }).toMakeQueries(4);
});

test("JSON has the column's null and its own", async () => {
  await create('user', { name: 'none', settings: null });
  await create('user', { name: 'none', settings: Prisma.DbNull });
  await create('user', { name: 'json', settings: Prisma.JsonNull });
  await create('user', { name: 'text', settings: 'dark' });
  const namesAt = async (equals) =>
    (await prisma.user.findMany({ where: { settings: { equals } } })).map(({ name }) => name);
  expect(await namesAt(Prisma.DbNull)).toEqual(['none', 'none']);
  expect(await namesAt(Prisma.JsonNull)).toEqual(['json']);
  await expect(prisma.user).toHaveRow({ name: 'json', settings: Prisma.JsonNull });
  await expect(prisma.user).not.toHaveRow({ name: 'json', settings: Prisma.DbNull });
  await expect(prisma.user).toHaveRow({ name: 'json', settings: null });
  await expect(prisma.user).toHaveRow({ settings: 'dark' });
});

test('a matcher takes its conditions', async () => {
  const { author } = await create('post', { title: 'First', author: { name: 'Ada' } });
  await expect(prisma.post).toHaveRow({ title: { startsWith: 'Fi' }, author });
  await expect(prisma.post).toHaveRow({ author: { name: 'Ada' }, OR: [{ id: 1 }, { id: 2 }] });
  await expect(prisma.user).toHaveRow({ posts: { some: { title: 'First' } } });
  await expect(prisma.post).not.toHaveRow({ title: { startsWith: 'Se' } });
});

describe('a decimal', () => {
  const product = givenOnce('product', { price: '19.90' });

  test("is the client's own, built or saved", async () => {
    expect(build('product').price).toBeInstanceOf(Prisma.Decimal);
    expect(product().price).toEqual(new Prisma.Decimal('19.9'));
    await expect(prisma.product).toHaveRow({ price: product().price });
    await expect(() =>
      prisma.product.updateMany({ data: { price: { increment: 0.1 } } }),
    ).toChangeAttribute(product(), 'price', { from: 19.9, to: '20.00', by: '0.1' });
  });
});
