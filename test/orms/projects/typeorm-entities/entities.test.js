import { build, buildStubbed, create, createList, findOrCreate, many } from 'factory-jest';
import { In, IsNull, Like, MoreThan } from 'typeorm';
import { Category, Content, Folder, Photo, Team, Video } from './kinds.entity';
import { Card, Customer, inserted, Label, LineEntity, Money, Order } from './shop.entity';
import { source } from './source';

const of = (entity) => source.getRepository(entity);
beforeEach(() => void inserted.splice(0));

test('build needs no connection, create makes one, and initialize then loses nothing', async () => {
  expect([build('order').customer, source.isInitialized]).toEqual([expect.any(Customer), false]);
  const order = await create(Order);
  expect([order, source.isInitialized]).toEqual([expect.any(Order), true]);
  await source.initialize();
  expect([await of(Order).count(), await of(Label).count()]).toEqual([1, 1]);
  await expect(source.initialize()).rejects.toThrow(/already (established|connected)/);
});

test('every entity gives three records, also once the data source was destroyed', async () => {
  await source.destroy();
  for (const entity of [
    Customer,
    Card,
    Label,
    Order,
    LineEntity,
    Content,
    Photo,
    Video,
    Folder,
    Category,
  ])
    for (const record of await createList(entity, 3)) await expect(record).toBePersisted();
});

test('a record has what TypeORM reads back, special columns included', async () => {
  const customer = await create('customer', 'gold', { password: 'x' });
  expect(customer).toMatchObject({ version: 1, createdAt: expect.any(Date), language: 'en' });
  expect(await Customer.findOneBy({ tier: 'gold' })).toEqual({
    ...customer,
    passwordHash: undefined,
  });
  await expect('customer').toHaveRow({ passwordHash: 'hash of x', isActive: customer.isActive });
});

test('an embedded entity is given in part, and the rest is derived', async () => {
  const { address } = await create('customer', { address: { place: { city: 'Delft' } } });
  expect(address).toEqual({
    streetName: expect.any(String),
    place: { city: 'Delft', country: 'NL' },
  });
  await expect(Customer).toHaveRow({ address: { place: { city: Like('D%') } } });
  await expect('customer').not.toHaveRow({ 'address.place.city': 'Gouda' });
  await expect(build('customer', { address: { streetName: null } })).not.toBeValidRecord();
});

test('a cascade saves nothing twice, and a listener sees the children', async () => {
  const orders = [{ lines: many('line', 2), labels: [{}, await of(Label).findOneBy({ id: 1 })] }];
  const customer = await create('customer', { orders, card: {} });
  expect(inserted.sort()).toEqual([
    'Card',
    'Customer',
    'Label',
    'LineEntity',
    'LineEntity',
    'Order',
  ]);
  const read = await of(Order).find({ relations: { labels: true, customer: true } });
  expect(read).toMatchObject([{ total: 2, labels: [{}, {}], customer: { id: customer.id } }]);
  await create('label', { orders: read });
  await expect(Label).toHaveRowCount(3, { orders: read[0] });
});

test("the application's own save of a record links nothing twice", async () => {
  const order = await create('order', 'labelled', { lines: [{}] });
  await of(Order).save(Object.assign(order, { labels: order.labels.slice(1) }));
  await of(Customer).save(order.customer);
  expect(await of(Order).find({ relations: { labels: true, customer: true } })).toMatchObject([
    { labels: [{ id: order.labels[0].id }], customer: { id: order.customerId } },
  ]);
});

test('a key with no property is given, read, searched by and moved', async () => {
  const [one, other] = await createList('customer', 2);
  const order = await create('order', { customerId: one.id });
  expect([order.customerId, Object.keys(order)]).toEqual([
    one.id,
    expect.not.arrayContaining(['customerId']),
  ]);
  expect((await findOrCreate('order', { customer: one })).id).toBe(order.id);
  await expect(Order).toHaveRow({ customerId: In([one.id]) });
  await expect(() => create('customer', { orders: [order] })).toChangeAttribute(
    order,
    'customerId',
  );
  await expect(Order).not.toHaveRow({ customer: [one, other] });
  await expect(build('order', { customer: null })).toHaveValidationError('customer');
});

test('a lazy relation is a promise, of what was attached or of what is stored', async () => {
  const line = await create('line', { price: new Money(5) });
  const order = await line.order;
  expect([order, line.orderId]).toEqual([expect.any(Order), order.id]);
  expect(await order.lines).toMatchObject([{ id: line.id, price: { cents: 5 } }]);
  expect(await buildStubbed('order', { lines: [{}] }).lines).toHaveLength(1);
  await expect(LineEntity).toHaveRow({ price: new Money(5), order });
});

test('a key that is given is kept, and one that is taken is refused', async () => {
  await create('label', { id: 70, text: 'first' });
  await expect(create('label', { id: 70, text: 'second' })).rejects.toThrow(/unique|duplicate/i);
  await expect(Label).toHaveRow({ id: 70, text: 'first' });
  await expect(create('order', { customerId: crypto.randomUUID() })).rejects.toThrow(
    /foreign key/i,
  );
});

test('subclasses share a table, and each sees its own rows', async () => {
  const video = await create('video', { cover: { width: 3 } });
  await create('content');
  expect([video, video.cover, video.kind]).toEqual([expect.any(Video), expect.any(Photo), 'clip']);
  for (const [entity, count] of [
    [Content, 3],
    [Photo, 1],
    [Video, 1],
  ])
    await expect(entity).toHaveRowCount(count);
  expect(await of(Content).find()).toContainRecord(video);
  expect((await findOrCreate('photo', { title: video.title })).id).not.toBe(video.id);
  await expect(create('video', { cover: video })).rejects.toThrow('Photo');
});

test.each([Category, Folder, Team])('a tree keeps its order (%#)', async (entity) => {
  const root = await create(entity, { children: [{ children: [{}] }, {}] });
  const leaf = await create(entity, { parentId: root.children[1].id });
  const tree = source.getTreeRepository(entity);
  expect([await tree.countDescendants(root), await tree.countAncestors(leaf)]).toEqual([5, 3]);
  const adopter = await create(entity, { parent: root, children: [leaf] });
  expect(await tree.countDescendants(adopter)).toBe(2);
});

test('a soft-deleted row is persisted, and no longer counts', async () => {
  const customer = await create('customer');
  await expect(customer).not.toBeSoftDeleted();
  await expect(() => of(Customer).softDelete(customer.id)).toChangeCount(of(Customer), -1);
  await expect(customer).toBeSoftDeleted();
  await expect(await create('customer', { deletedAt: new Date() })).toBeSoftDeleted();
});

test("the matchers take a repository and TypeORM's operators", async () => {
  await createList('order', 2, 'labelled');
  await create('order', { customer: { tier: 'gold' } });
  await expect(of(Order)).toHaveRowCount(2, { total: MoreThan(1) });
  await expect(Order).toHaveRowCount(2, { labels: { id: MoreThan(0) } });
  await expect(Order).toHaveRow({ customer: { tier: 'gold', deletedAt: IsNull() }, total: 0 });
  await expect(Order).not.toHaveRow({ customer: { language: null } });
  await expect(Order).toHaveRowCount(2, [{ id: 1 }, { total: 0 }]);
  await expect(expect('order').toHaveRow({ total: MoreThan(1) })).rejects.toThrow('equality');
});
