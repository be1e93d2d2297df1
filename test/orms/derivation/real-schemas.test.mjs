import { build, create, createList, defineFactory, lint, table } from 'factory-jest';
import { createEach, failure } from '../../derive/tables.mjs';
import { places, usePlace } from './places.mjs';

const TYPES = {
  postgres: `smallint; bigint; numeric(5,2); real; double precision; money; boolean; char(2); text; citext;
    bytea; uuid; date; time; timetz; timestamp(3); timestamptz; interval; json; jsonb; xml; inet; cidr;
    macaddr; macaddr8; bit(4); varbit; int4range; numrange; daterange; tstzrange; int8multirange; point;
    line; lseg; box; path; polygon; circle; tsvector; tsquery; oid; pg_lsn; jsonpath; text[]; integer[][];
    uuid[]; jsonb[]; point[]`,
  mysql: `TINYINT; BOOLEAN; MEDIUMINT UNSIGNED; BIGINT UNSIGNED; DECIMAL(5,2); FLOAT; DOUBLE; BIT(1); BIT(12);
    CHAR(2); TINYTEXT; BINARY(16); BLOB; DATE; TIME; YEAR; DATETIME(3); TIMESTAMP; JSON; ENUM('a','b');
    SET('a','b'); GEOMETRY; POINT; LINESTRING; POLYGON; MULTIPOLYGON; GEOMETRYCOLLECTION`,
  sqlite: `INT; BIGINT; REAL; NUMERIC; DECIMAL(5,2); BOOLEAN; TEXT; NVARCHAR(3); BLOB; DATE; DATETIME; JSON; UUID; `,
};
TYPES.mariadb = `${TYPES.mysql}; UUID; INET6`;

describe.each(places.filter(({ isPlain }) => isPlain))('a table alone, on $name', (server) => {
  const db = usePlace(server);
  const on = (...names) => test.runIf(names.includes(server.dialect));
  const quoted = (sql) => (/^m/.test(server.dialect) ? sql.replaceAll('"', '`') : sql);

  test('with a required column of every type, and no key', async () => {
    const columns = TYPES[server.dialect].split(';').map((type, at) => `c${at} ${type} NOT NULL`);
    await db.migrate(`CREATE TABLE samples (${columns})`);
    await createEach(3, () => create('sample'));
    await createList('sample', 30);
    expect(await db.count('samples')).toBe(33);
  });

  test('with names that need quotes, a composite key and a generated column', async () => {
    await db.migrate(
      quoted(`CREATE TABLE "Order Books" ("select" INTEGER NOT NULL, "it's" VARCHAR(9) NOT NULL,
        twice INTEGER GENERATED ALWAYS AS ("select" * 2) STORED, PRIMARY KEY ("select", "it's"))`),
      quoted(`CREATE TABLE "order" ($ID, book INTEGER NOT NULL, mark VARCHAR(9) NOT NULL,
        FOREIGN KEY (book, mark) REFERENCES "Order Books" ("select", "it's"))`),
    );
    await createList('order', 12);
    expect(await db.count(quoted('"Order Books"'))).toBe(12);
    const book = await create(table('Order Books'));
    expect(book.twice).toBe(book.select * 2);
  });

  test('with a key to a column that the parent could leave null', async () => {
    await db.migrate(
      'CREATE TABLE docks ($ID, code VARCHAR(20) UNIQUE)',
      'CREATE TABLE boats ($ID, dock_code VARCHAR(20) NOT NULL, FOREIGN KEY (dock_code) REFERENCES docks (code))',
    );
    expect((await create('boat')).dockCode).toBe('code-1');
  });

  test('with a foreign key that the database would fill with a new id', async () => {
    await db.migrate(
      'CREATE TABLE people ($ID)',
      'CREATE TABLE passports ($ID, FOREIGN KEY (id) REFERENCES people (id))',
    );
    await create('person');
    expect((await create('passport')).id).toBe(2);
    if (server.dialect !== 'postgres') return;
    await db.migrate(
      'CREATE TABLE teams (id uuid PRIMARY KEY)',
      'CREATE TABLE players (team_id uuid DEFAULT gen_random_uuid() REFERENCES teams)',
    );
    const { team, teamId } = await create('player');
    expect(teamId).toBe(team.id);
  });

  test('has a trait for each value that a check lists, and none for a range', async () => {
    await db.migrate(`CREATE TABLE parcels ($ID, state VARCHAR(9) DEFAULT 'new' CHECK (state IN ('new', 'sent')),
      size INTEGER CHECK (size IS NULL OR size IN (${[...Array(99).keys()].map((n) => n + 1)})), weight INTEGER CHECK (weight = 0 OR weight > 5))`);
    expect(await create('parcel', 'sent', '99')).toMatchObject({ state: 'sent', size: 99 });
    expect(() => build('parcel', '0')).toThrow('no trait');
  });

  test('that refuses a row says what to do, and names no ORM', async () => {
    await db.migrate(
      'CREATE TABLE owners ($ID)',
      `CREATE TABLE pets ($ID, pets VARCHAR(9), nick_name VARCHAR(9) NOT NULL UNIQUE, owner_id INTEGER,
        FOREIGN KEY (owner_id) REFERENCES owners (id))`,
    );
    defineFactory('pet', {});
    await create('pet', { nickName: 'Rex' });
    for (const [values, fix] of [
      [{}, "Add `nickName` to the factory's attributes, or set `derive: true`."],
      [{ nickName: 'Rex' }, 'Give `nickName` a sequence()'],
      [{ nickName: 'Max', ownerId: 404 }, 'Use association() in place of a fixed `ownerId`.'],
    ]) {
      const { message, stack } = await failure(create('pet', values));
      expect(stack).toContain(fix);
      expect(message).not.toMatch(/sequelize/i);
    }
  });

  on('postgres')('in another schema, with enums, domains and an identity', async () => {
    await db.migrate(
      'CREATE SCHEMA "Zoo"',
      `CREATE TYPE "Zoo".mood AS ENUM ('it''s', 'calm')`,
      `CREATE DOMAIN "Zoo".short AS VARCHAR(6) NOT NULL CHECK (VALUE ~ '^[A-Z]{3}$')`,
      'CREATE TABLE "Zoo".cages (id uuid PRIMARY KEY DEFAULT gen_random_uuid())',
      `CREATE TABLE "Zoo".geese (id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY, mood "Zoo".mood NOT NULL,
        moods "Zoo".mood[] NOT NULL, code "Zoo".short UNIQUE, cage_id uuid NOT NULL REFERENCES "Zoo".cages,
        leader_id BIGINT NOT NULL REFERENCES "Zoo".geese)`,
    );
    onTestFinished(() => db.sql('DROP SCHEMA "Zoo" CASCADE'));
    const [goose] = await createList('goose', 12);
    expect(goose).toMatchObject({
      mood: "it's",
      code: expect.stringMatching(/^[A-Z]{3}$/),
      cageId: goose.cage.id,
    });
    expect((await create('goose', 'calm')).mood).toBe('calm');
  });

  on('postgres')('with partitions gets values that one of them takes', async () => {
    await db.migrate(
      `CREATE TABLE events (id SERIAL, region TEXT NOT NULL, at TIMESTAMPTZ NOT NULL DEFAULT now(),
        PRIMARY KEY (id, region, at)) PARTITION BY LIST (region)`,
      "CREATE TABLE events_eu PARTITION OF events FOR VALUES IN ('fr', 'de') PARTITION BY RANGE (at)",
      "CREATE TABLE events_eu_1 PARTITION OF events_eu FOR VALUES FROM ('2011-01-01') TO ('2011-02-01')",
      "CREATE TABLE events_us PARTITION OF events FOR VALUES IN ('us') PARTITION BY RANGE (at)",
      "CREATE TABLE events_us_1 PARTITION OF events_us FOR VALUES FROM ('2015-01-01') TO ('2015-02-01')",
      'CREATE TABLE visits (day DATE NOT NULL DEFAULT current_date) PARTITION BY RANGE (day)',
      "CREATE TABLE visits_1 PARTITION OF visits FOR VALUES FROM ('2011-01-01') TO ('2011-01-04')",
    );
    await createList('event', 12);
    await createList('visit', 12);
    expect((await create('event', { region: 'us' })).at.getUTCFullYear()).toBe(2015);
    expect([await db.count('events'), await db.count('visits_1')]).toEqual([13, 12]);
  });

  on('mysql', 'mariadb')('with partitions gets values that one of them takes', async () => {
    await db.migrate(
      "CREATE TABLE events (region VARCHAR(9) NOT NULL) PARTITION BY LIST COLUMNS (region) (PARTITION a VALUES IN ('fr', 'de'))",
      'CREATE TABLE visits (day DATE NOT NULL) PARTITION BY RANGE (YEAR(day)) (PARTITION a VALUES LESS THAN (2011))',
      "CREATE TABLE calls (at DATETIME NOT NULL) PARTITION BY RANGE (TO_DAYS(at)) (PARTITION a VALUES LESS THAN (TO_DAYS('2011-01-01')))",
    );
    for (const name of ['event', 'visit', 'call'])
      expect(await createList(name, 12)).toHaveLength(12);
  });

  test('is not written to by lint() in a script', async () => {
    await db.migrate('CREATE TABLE sales ($ID)');
    defineFactory('sale', {});
    await expect(lint()).rejects.toThrow('Run `npx factory-jest lint`');
    await lint({ strategy: 'build' });
    expect(await db.count('sales')).toBe(0);
  });

  test('has a factory where a view has none', async () => {
    const kind = server.dialect === 'postgres' ? 'MATERIALIZED VIEW' : 'VIEW';
    await db.migrate('CREATE TABLE sales ($ID)', `CREATE ${kind} totals AS SELECT id FROM sales`);
    const { message } = await failure(create('total'));
    await db.sql(`DROP ${kind} totals`);
    expect(message).toContain('"totals" is a view');
  });
});
