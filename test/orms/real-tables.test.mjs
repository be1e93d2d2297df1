// The names, keys and types of real schemas, with no ORM.
import {
  build,
  buildStubbed,
  create,
  createList,
  defineFactory,
  findOrCreate,
  many,
  table,
} from 'factory-jest';
import { toBePersisted } from '../../matchers/to-be-persisted';
import { camelCase, singular, withoutId } from '../../src/orm/rows/names';
import { configureTables } from '../../src/orm/settings';
import { places } from './drivers.mjs';
import { useOwnTables } from './in-process.mjs';

const refersTo = (column, parent, more = 'NOT NULL') =>
  `${column} INTEGER ${more}, FOREIGN KEY (${column}) REFERENCES ${parent} (id)`;

describe.each(places)('$name through $driver', (place) => {
  const db = useOwnTables(place);
  const isPostgres = place.dialect === 'postgres';

  test('a row is keyed by column, and its relatives are named after the keys', async () => {
    await db.migrate(
      'CREATE TABLE customers ($ID, name VARCHAR(20) NOT NULL)',
      `CREATE TABLE orders ($ID, ${refersTo('customer_id', 'customers')})`,
      `CREATE TABLE order_items ($ID, unit_count INTEGER NOT NULL, ${refersTo('order_id', 'orders')})`,
    );
    const item = await create('orderItem', { order: { customer: { name: 'Ada' } } });
    expect(item.order.customer.name).toBe('Ada');
    expect([item]).toEqual(await db.sql('SELECT * FROM order_items'));
    const order = await create('orders', { order_items: [{}], orderItems: many('order_items', 2) });
    expect([order.order_items.length, order.orderItems[1].order_id]).toEqual([1, order.id]);

    configureTables({ camelCase: true });
    const camel = await create('orderItem', { unitCount: 7 });
    expect(camel).toEqual({ id: 5, unitCount: 7, orderId: camel.order.id });
    await expect(create('orderItem', { unit_count: 7 })).rejects.toThrow(
      'Did you mean "unitCount"',
    );
  });

  test('two keys to one table, and a key with no suffix, get names of their own', async () => {
    await db.migrate(
      'CREATE TABLE people ($ID)',
      `CREATE TABLE letters ($ID, sender_id INTEGER NOT NULL, checked_by INTEGER, parent_id INTEGER,
        FOREIGN KEY (sender_id) REFERENCES people (id), FOREIGN KEY (checked_by) REFERENCES people (id),
        FOREIGN KEY (parent_id) REFERENCES letters (id))`,
      `CREATE TABLE follows (follower_id INTEGER NOT NULL, followee_id INTEGER NOT NULL,
        FOREIGN KEY (follower_id) REFERENCES people (id), FOREIGN KEY (followee_id) REFERENCES people (id))`,
    );
    const letter = await create('letter', { checked_by_person: {}, children: [{}] });
    expect([letter.checked_by, letter.children[0].parent_id]).toEqual([
      letter.checked_by_person.id,
      1,
    ]);
    const person = await create('person', { senderLetters: [{}], followers: [{}] });
    expect(person.senderLetters[0].sender_id).toBe(person.id);
    expect(await db.sql('SELECT * FROM follows')).toEqual([
      { follower_id: person.followers[0].id, followee_id: person.id },
    ]);
  });

  test('names may need quotes', async () => {
    await db.migrate(
      `CREATE TABLE "Group Café?s" ($ID, "select" INTEGER NOT NULL, "a ""b"" $1 ?" VARCHAR(9) NOT NULL)`,
    );
    defineFactory('odd', { model: table('Group Café?s'), derive: true });
    const rows = [await create('odd', { select: 1 }), ...(await createList('Group Café?s', 12))];
    expect(rows).toEqual(await db.sql('SELECT * FROM "Group Café?s" ORDER BY id'));
    expect((await findOrCreate('odd', { 'a "b" $1 ?': rows[3]['a "b" $1 ?'] })).id).toBe(4);
  });

  test('a table may have no key, a composite one, one that it makes itself, or no other column', async () => {
    const uuid = { sqlite: '(hex(randomblob(16)))', postgres: 'gen_random_uuid()' }[place.dialect];
    await db.migrate(
      "CREATE TABLE events (kind VARCHAR(9) NOT NULL, weight FLOAT NOT NULL, level VARCHAR(9) DEFAULT 'low')",
      'CREATE TABLE seats (line INTEGER, place INTEGER, price INTEGER DEFAULT 3, PRIMARY KEY (line, place))',
      `CREATE TABLE tickets ($ID, line INTEGER NOT NULL, place INTEGER NOT NULL,
        FOREIGN KEY (line, place) REFERENCES seats (line, place))`,
      `CREATE TABLE tokens (id VARCHAR(36) DEFAULT ${uuid ?? '(uuid())'} PRIMARY KEY, note VARCHAR(9))`,
      'CREATE TABLE ticks ($ID)',
    );
    const event = await create('event', { weight: 0.1 });
    expect([event.level, (await toBePersisted(event)).pass]).toEqual(['low', true]);
    await db.sql('DELETE FROM events');
    expect((await toBePersisted(event)).pass).toBe(false);
    expect(await createList('event', 12)).toHaveLength(12);
    const seat = await create('seat', { line: 7, place: 8 });
    defineFactory('ticket');
    for (const given of [seat, { line: 7, place: 8 }]) {
      expect(await create('ticket', { seat: given })).toMatchObject({ line: 7, place: 8 });
    }
    expect(build('ticket', { seat })).toEqual({ line: 7, place: 8 });
    const tokens = [await create('token'), ...(await createList('token', 12, { note: 'a' }))];
    expect(await db.sql('SELECT * FROM tokens')).toEqual(expect.arrayContaining(tokens));
    expect((await createList('tick', 12)).at(-1)).toEqual({ id: 12 });
  });

  test('a generated column is read back, and cannot be set', async () => {
    await db.migrate(
      'CREATE TABLE boxes ($ID, side INTEGER NOT NULL, area INTEGER GENERATED ALWAYS AS (side * side) STORED)',
    );
    expect((await create('box', { side: 3 })).area).toBe(9);
    await expect(create('box', { area: 4 })).rejects.toThrow(/area/);
  });

  test('values have the types that the driver gives, built, stubbed or created', async () => {
    const time = isPostgres ? 'TIMESTAMPTZ' : 'DATETIME';
    await db.migrate(
      `CREATE TABLE samples (id BIGINT PRIMARY KEY, price DECIMAL(8, 2) NOT NULL, day DATE NOT NULL,
        moment ${time} NOT NULL, flag BOOLEAN NOT NULL, data JSON NOT NULL, note VARCHAR(9),
        rank_no INTEGER NOT NULL DEFAULT 4, seen ${time} NOT NULL DEFAULT CURRENT_TIMESTAMP)`,
    );
    const typesOf = (row) =>
      Object.entries(row).map(([key, value]) => [key, value?.constructor.name]);
    const created = typesOf(await create('sample'));
    expect(created).toEqual(expect.arrayContaining(typesOf(build('sample'))));
    expect(typesOf(buildStubbed('sample')).sort()).toEqual(created.sort());
  });

  test('JSON takes any value, or its text', async () => {
    await db.migrate('CREATE TABLE documents ($ID, data JSON)');
    const given = [{ a: [1, "'"] }, [1, { b: null }], '{"c":1}', 'plain', 5, null];
    const read = [];
    for (const data of given) read.push((await create('document', { data })).data);
    const parsed = place.dialect === 'sqlite' ? read.map((text) => JSON.parse(text)) : read;
    expect(parsed).toEqual([given[0], given[1], { c: 1 }, 'plain', 5, null]);
    expect((await findOrCreate('document', { data: given[1] })).id).toBe(2);
  });

  test('a view has no factory, and a table that is missing is named', async () => {
    await db.migrate('CREATE TABLE notes ($ID)', 'CREATE VIEW recent_notes AS SELECT * FROM notes');
    for (const subject of ['recentNote', 'recent_notes', table('recent_notes')]) {
      await expect(create(subject)).rejects.toThrow('"recent_notes" is a view');
    }
    await expect(create(table('ntoes'))).rejects.toThrow('Did you mean "notes"?');
    expect(() => table(5)).toThrow('takes the name of a table');
  });

  test('a table whose name is the singular of another keeps it', async () => {
    await db.migrate('CREATE TABLE leaf (a INTEGER)', 'CREATE TABLE leaves (b INTEGER)');
    expect([await create('leaf'), await create('leaves')]).toEqual([{ a: null }, { b: null }]);
  });

  if (!isPostgres) return;

  test('a name that two schemas have goes to neither table', async () => {
    await db.migrate(
      'CREATE SCHEMA billing',
      'CREATE TABLE invoices ($ID)',
      'CREATE TABLE billing.rates ($ID)',
      `CREATE TABLE billing.invoices ($ID, ${refersTo('rate_id', 'billing.rates')})`,
    );
    await expect(create('invoice')).rejects.toThrow(
      /billingInvoice, publicInvoice|publicInvoice, billingInvoice/,
    );
    expect(await create('billingInvoice')).toEqual({ id: 1, rate_id: 1 });
    expect(await create(table('billing.invoices'))).toEqual({ id: 2, rate_id: 2 });
    expect([await create('publicInvoice'), await create(table('invoices'))]).toEqual([
      { id: 1 },
      { id: 2 },
    ]);
    expect([await create('rate'), await create('billing.rates')]).toEqual([{ id: 3 }, { id: 4 }]);
  });

  test('enums, domains, arrays, identities and partitions', async () => {
    await db.migrate(
      "CREATE TYPE mood AS ENUM ('calm', 'glad')",
      'CREATE DOMAIN percent AS INTEGER CHECK (VALUE BETWEEN 10 AND 100)',
      `CREATE TABLE polls (id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY, mood mood NOT NULL,
        share percent NOT NULL, words TEXT[] NOT NULL, moods mood[] NOT NULL, notes JSONB[])`,
      'CREATE TABLE readings (id SERIAL, taken DATE NOT NULL) PARTITION BY RANGE (taken)',
      "CREATE TABLE readings_31 PARTITION OF readings FOR VALUES FROM ('2031-01-01') TO ('2032-01-01')",
    );
    const overrides = { id: '9007199254740993', words: ['a,"b', 'c'], notes: [{ a: 1 }] };
    expect(await create('poll', 'glad', overrides)).toMatchObject({ ...overrides, mood: 'glad' });
    expect(await createList('poll', 12, { moods: ['calm'] })).toHaveLength(12);
    expect((await create('reading')).id).toBe(1);
    await expect(create('readings_31')).rejects.toThrow('is a partition');
  });
});

test.each([
  ['order_items', 'orderItem'],
  ['sales_people', 'salesPerson'],
  ['ORDER_STATUSES', 'orderStatus'],
  ['userAddresses', 'userAddress'],
  ['site_news', 'siteNews'],
  ['left_feet', 'leftFoot'],
  ['_migrations', '_migration'],
  ['s', 's'],
])('%s gives %s', (name, expected) => expect(camelCase(singular(name))).toBe(expected));

test('a parent is named by its key, less the suffix', () => {
  const keys = ['author_id', 'authorId', 'authorID', 'AUTHOR_ID', 'paid', 'UUID', 'id'];
  expect(keys.map(withoutId)).toEqual([
    'author',
    'author',
    'author',
    'AUTHOR',
    undefined,
    undefined,
    undefined,
  ]);
});
