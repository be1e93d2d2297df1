import { attributesFor, create, createList, defineFactory } from 'factory-jest';
import { DataTypes as T } from 'sequelize';
import { failure } from '../../derive/tables.mjs';
import { places, usePlace } from './places.mjs';

describe.each(places)('checks, for $orm on $name', (server) => {
  const db = usePlace(server);
  const isPostgres = server.dialect === 'postgres';
  const moment = /mysql|mariadb/.test(server.dialect) ? 'DATETIME' : 'TIMESTAMP';
  const types = {
    'VARCHAR(60)': T.STRING,
    INTEGER: T.INTEGER,
    'DECIMAL(6,2)': T.DECIMAL(6, 2),
    [moment]: T.DATE,
    DATE: T.DATEONLY,
    TIME: T.TIME,
    BOOLEAN: T.BOOLEAN,
  };
  const [text, int, decimal] = Object.keys(types);

  /** One table for all the cases. In each, `a`, `b` and `c` are columns, and `?` marks an optional one. */
  async function tableFor(cases) {
    const columns = cases.flatMap(([, ...kinds], at) =>
      kinds.map((kind, place) => [`${'abc'[place]}${at}`, kind]),
    );
    const declared = columns.map(
      ([name, kind]) => `${name} ${kind.endsWith('?') ? kind.slice(0, -1) : `${kind} NOT NULL`}`,
    );
    const checks = cases.map(
      ([sql], at) => `CHECK (${sql.replace(/(?<![\w'[-])[abc](?![\w'-])/g, `$&${at}`)})`,
    );
    await db.migrate(`CREATE TABLE item ($ID, ${[...declared, ...checks].join(', ')})`);
    db.model(
      'item',
      Object.fromEntries(
        columns.map(([name, kind]) => [name, types[/^\w+(\(.*\))?/.exec(kind)[0]]]),
      ),
    );
  }
  const matches = (pattern) => (isPostgres ? `a ~ '${pattern}'` : `a REGEXP '${pattern}'`);

  test('on one column', async () => {
    await tableFor([
      ["a IN ('it''s', 'é')", text],
      ["a = 'é' OR a = 'è'", text],
      ["a NOT IN ('x') AND length(a) = 12", text],
      ['length(trim(a)) BETWEEN 2 AND 3', `${text} UNIQUE`],
      ["a LIKE 'INV-%' AND a NOT LIKE '% %'", `${text} UNIQUE`],
      ["a LIKE '%@%.%'", text],
      ['a = upper(a)', text],
      [
        server.dialect === 'sqlite' ? "a GLOB '[0-9][0-9]-*'" : matches('^[[:digit:]]{2}-[x-z]+$'),
        text,
      ],
      ['a IS NOT NULL', `${text}?`],
      ['a >= 1900 AND a <= 2100', `${int} UNIQUE`],
      ['a BETWEEN 1 AND 5', int],
      ['a < -100', int],
      ['NOT (a < 5000)', int],
      ['a % 250 = 0 AND a > 0', int],
      ['a IN (200, 404)', int],
      ['a > 0', `${int} DEFAULT 0`],
      ['a > 0 AND a < 1', decimal],
      ["a >= '2024-06-01'", 'DATE'],
      ["a < '2001-01-01 00:00:00'", moment],
      ["a >= '18:00:00'", 'TIME'],
      ['a = true', 'BOOLEAN'],
      ...(isPostgres
        ? [
            ["a SIMILAR TO '(x|y)[0-9]%'", text],
            ['a > now()', moment],
            ["extract(year from a) > 0 AND a > '2030-01-01'", 'DATE'],
          ]
        : []),
    ]);
    const items = await createList('item', 30);
    expect(items[29]).toMatchObject({ a0: "it's", a1: 'é', a9: 1929, a14: 200 });
  });

  test('with quotes and backslashes in their text', async () => {
    await tableFor([
      ["a IN ('it''s', 'x')", text],
      ...(server.dialect === 'sqlite'
        ? []
        : [[matches(isPostgres ? '^\\d{3}$' : '^\\\\d{3}$'), text]]),
    ]);
    expect((await create('item')).a0).toBe("it's");
  });

  test('on several columns', async () => {
    await tableFor([
      ['a < b', int, int],
      ['a > b', moment, moment],
      ['a > b', 'DATE', 'DATE'],
      ['a > b', 'TIME', 'TIME'],
      ['a <> b', `${int} UNIQUE`, `${int} UNIQUE`],
      ['a + b = c', decimal, decimal, decimal],
      ['a - b >= 1000 AND b > c', int, int, int],
      ['a * 2 < b', int, `${int} UNIQUE`],
      ['a IS NOT NULL OR b IS NOT NULL', `${text} UNIQUE?`, `${text}?`],
      ['(a IS NULL) <> (b IS NULL)', `${int}?`, `${moment}?`],
      [
        "(a = 'card' AND b IS NOT NULL AND c IS NULL) OR (a = 'cash' AND b IS NULL AND c > 50)",
        text,
        `${text}?`,
        `${int}?`,
      ],
      ['(CASE WHEN a THEN b IS NULL ELSE b IS NOT NULL END) = true', 'BOOLEAN', `${text}?`],
      ['coalesce(a, 0) + coalesce(b, 0) > 0', `${int}?`, `${int}?`],
      ...(isPostgres
        ? [
            ['num_nonnulls(a, b, c) = 2', `${int}?`, `${int}?`, `${int}?`],
            ["b >= a + interval '30 days'", moment, moment],
          ]
        : []),
    ]);
    await createList('item', 30);
    const given = { a0: 900, b1: new Date('2031-01-01'), b8: 'mine', a10: 'card' };
    const item = await create('item', { ...given, c5: 77.5 });
    expect(item).toMatchObject({
      a0: 900,
      b8: 'mine',
      a10: 'card',
      b0: 901,
      b10: expect.any(String),
    });
    expect(new Date(item.a1) > given.b1).toBe(true);
    expect(item.a8 ?? null).toBeNull();
    const { a0, b0 } = attributesFor('item');
    expect(b0).toBeGreaterThan(a0);
    const refusal = await failure(create('item', { a0: 2, b0: 1 }));
    expect(refusal.name).not.toBe('DerivationError');
    expect(refusal.stack).toMatch(/fix +Give `a0`, `b0` values that meet CHECK/);
  });

  test('leave alone what a function has read, or refuse', async () => {
    await db.migrate(`CREATE TABLE span ($ID, low INTEGER NOT NULL, high INTEGER NOT NULL,
      label VARCHAR(20), CONSTRAINT in_order CHECK (low < high))`);
    db.model('span', { low: 'INTEGER', high: 'INTEGER', label: 'STRING' });
    const span = await create('span', { label: ({ high }) => `to ${high}` });
    expect(span.label).toBe(`to ${span.high}`);
    const readsBoth = create('span', { label: ({ low, high }) => `${low} to ${high}` });
    await expect(readsBoth).rejects.toThrow('Cannot derive span.low, span.high');
  });

  test('that compare one condition with another', async () => {
    const types = [moment, 'DATE', 'TIME', int, text];
    await tableFor(types.map((type) => ["(a = 'canceled') = (b IS NOT NULL)", text, `${type}?`]));
    const each = (name, value) => Object.fromEntries(types.map((_, at) => [name + at, value]));
    expect(await create('item', each('a', 'canceled'))).toMatchObject({
      ...each('b', expect.anything()),
      b0: expect.any(server.isPlain && server.dialect === 'sqlite' ? String : Date),
    });
    expect((await create('item')).b0 ?? null).toBeNull();
    const withBadDate = { ...each('a', 'canceled'), b0: new Date(NaN) };
    expect(attributesFor('item', withBadDate)).toMatchObject(withBadDate);
  });

  test('that call for one of several optional parents', async () => {
    await db.migrate(
      'CREATE TABLE post ($ID)',
      'CREATE TABLE photo ($ID)',
      `CREATE TABLE vote ($ID, kind VARCHAR(9) NOT NULL, post_id INTEGER, photo_id INTEGER,
        FOREIGN KEY (post_id) REFERENCES post (id), FOREIGN KEY (photo_id) REFERENCES photo (id),
        CHECK (kind = 'post' AND post_id IS NOT NULL AND photo_id IS NULL
          OR kind = 'photo' AND photo_id IS NOT NULL AND post_id IS NULL))`,
    );
    const [Post] = [db.model('post'), db.model('photo')];
    db.model('vote', { kind: T.ENUM('post', 'photo'), photoId: 'INTEGER' }).belongsTo(Post);
    expect((await createList('vote', 12))[11].post.id).toBe(12);
    expect((await create('vote', { kind: 'photo' })).photoId).toBe(1);
    expect((await create('vote', { post: null })).kind).toBe('photo');
    expect((await create('vote', { photoId: 1 })).kind).toBe('photo');
    expect([await db.count('post'), await db.count('photo')]).toEqual([12, 2]);
  });

  test('one that is not solved is quoted, with lines that work once filled in', async () => {
    await db.migrate(`CREATE TABLE ship ($ID, name VARCHAR(9), code VARCHAR(20) NOT NULL,
      CONSTRAINT no_dashes CHECK (replace(code, '-', '') = code))`);
    db.model('ship', { name: 'STRING', code: 'STRING' });
    const { name, message } = await failure(create('ship', { name: 'Ada' }));
    expect([name, message]).toEqual([
      'DerivationError',
      expect.stringMatching(/^Cannot derive ship.code: .*"no_dashes", CHECK \(.*replace.*code/),
    ]);
    new Function(
      'defineFactory',
      /defineFactory[^]*\}\);/.exec(message)[0].replace('code-1', 'code'),
    )(defineFactory);
    expect((await create('ship')).code).toBe('code');
  });
});
