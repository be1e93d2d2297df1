import { buildStubbed, create, createList, many } from 'factory-jest';
import { expect, test } from 'vitest';
import { base, prisma } from './src/db';

test.each(['user', 'label', 'place', 'invoice', 'line'] as const)('%s is derived', async (name) => {
  expect(await createList(name, 3)).toHaveLength(3);
  await expect(name).toHaveRowCount(3);
});

test("a record is what the application's client gives", async () => {
  const user = await create('user', 'READER', { email: 'ADA@example.com', roles: ['ADMIN'] });
  expect(Object.entries(user)).toEqual(Object.entries(await prisma.user.findFirstOrThrow()));
  expect(user).toMatchObject({ email: 'ada@example.com', domain: 'example.com', role: 'READER' });
  expect(user.id).toMatch(/^c\w{24}$/);
  expect(user).not.toHaveProperty('password');
  expect(buildStubbed('user').nicknames).toEqual(user.nicknames);
  await expect(prisma.user).toHaveRow({ roles: ['ADMIN'], nicknames: { isEmpty: false } });
});

test('an extension runs for each record of a long list', async () => {
  const users = await createList('user', 30, (at) => ({ email: `A${at}@x` }));
  expect(users.filter(({ email }) => email.startsWith('a'))).toHaveLength(30);
});

test('a row that the client hides is still a record', async () => {
  const user = await create('user', { deletedAt: new Date() });
  await expect(user).toBePersisted();
  await expect(() => base.user.updateMany({ data: { password: 'b' } })).toChangeAttribute(
    user,
    'password',
    { to: 'b' },
  );
});

test('an implicit many-to-many is joined as Prisma reads it', async () => {
  const user = await create('user', {
    labels: many('label', 2),
    follows: many('user', 1),
    followers: many('user', 3),
  });
  const include = { _count: { select: { labels: true, follows: true, followers: true } } };
  const { _count } = await prisma.user.findUniqueOrThrow({ where: { id: user.id }, include });
  expect(_count).toEqual({ labels: 2, follows: 1, followers: 3 });
  const label = await create('label', { users: [user] });
  await expect(prisma.user).toHaveRow({ labels: { some: { id: label.id } } });
});

test('a composite relation in another schema meets the checks of a migration', async () => {
  const invoice = await create('billed', 'long', 'ofAdmin');
  expect(invoice.lines).toEqual(await prisma.line.findMany({ orderBy: { id: 'asc' } }));
  expect(invoice.lines[0]).toMatchObject({ year: invoice.year, number: invoice.number });
  expect([invoice.total.gt(500), invoice.user.role]).toEqual([true, 'ADMIN']);
});

test('a field that Prisma does not support is written in SQL', async () => {
  await create('label', { search: 'fat cat' });
  const place = await create('place', 'ADMIN', { spot: '(1,2)' });
  expect(place).toEqual(await prisma.place.findFirst());
  const rows =
    await prisma.$queryRaw`SELECT search::text, spot::text, role::text FROM "Label", "Place"`;
  expect(rows).toEqual([{ search: "'cat' 'fat'", spot: '(1,2)', role: 'admin' }]);
});

test('the migrations are logged', async () => {
  const rows = await prisma.$queryRaw`SELECT migration_name AS name FROM _prisma_migrations`;
  expect(rows).toEqual([{ name: '1_init' }, { name: '2_checks' }]);
});
