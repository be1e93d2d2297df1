// For each database, a schema with every way in which a write can spread, and changes to make to it.
// `rows` change only what tables and counters hold. `additions` make something new. `others` are the rest.

const common = (id) => ({
  schema: [
    `CREATE TABLE teams (id ${id}, name VARCHAR(50) UNIQUE)`,
    `CREATE TABLE players (id ${id}, team INT, mentor INT, score FLOAT,
       FOREIGN KEY (team) REFERENCES teams (id) ON DELETE CASCADE,
       FOREIGN KEY (mentor) REFERENCES players (id) ON DELETE SET NULL)`,
    `CREATE TABLE shirts (player INT, size INT, doubled INT GENERATED ALWAYS AS (size * 2) STORED,
       FOREIGN KEY (player) REFERENCES players (id) ON DELETE CASCADE)`,
    `CREATE TABLE banners (team VARCHAR(50),
       FOREIGN KEY (team) REFERENCES teams (name) ON UPDATE CASCADE ON DELETE SET NULL)`,
    `CREATE TABLE notes (id ${id}, body VARCHAR(50))`,
    `CREATE TABLE audit (id ${id}, body VARCHAR(50))`,
    `CREATE TABLE blanks (id ${id}, n INT)`,
    `CREATE TABLE ranks (id INT PRIMARY KEY, place INT UNIQUE)`,
    `CREATE TABLE medals (rank_id INT, FOREIGN KEY (rank_id) REFERENCES ranks (id) ON DELETE CASCADE)`,
    'CREATE VIEW all_blanks AS SELECT * FROM blanks',
    "INSERT INTO teams (name) VALUES ('red'), ('blue'), ('gone')",
    "DELETE FROM teams WHERE name = 'gone'",
    'INSERT INTO players (team, mentor, score) VALUES (1, NULL, 0.1), (2, 1, 1234567), (2, 2, NULL)',
    'INSERT INTO shirts (player, size) VALUES (1, 3), (1, 3), (3, 4)',
    "INSERT INTO banners VALUES ('red'), ('blue')",
    "INSERT INTO notes (body) VALUES ('it''s \"seeded\" \\ é')",
    'INSERT INTO ranks VALUES (1, 1), (2, 2)',
    'INSERT INTO medals VALUES (1), (2)',
  ],
  rows: [
    "INSERT INTO teams (name) VALUES ('green')",
    'INSERT INTO players (team, mentor) VALUES (1, 1)',
    'INSERT INTO blanks (n) VALUES (1)',
    ['INSERT INTO blanks (n) VALUES (2)', 'DELETE FROM blanks'],
    ['BEGIN', 'INSERT INTO blanks (n) VALUES (3)', 'COMMIT'],
    'DELETE FROM teams WHERE id = 1',
    "UPDATE teams SET name = 'pink' WHERE id = 2",
    ['DELETE FROM teams WHERE id = 2', "INSERT INTO teams (name) VALUES ('blue')"],
    'UPDATE players SET score = 7 WHERE id = 1',
    'DELETE FROM players WHERE id = 2',
    'UPDATE shirts SET size = size + 1',
    ['UPDATE ranks SET place = 0 - place', 'UPDATE ranks SET place = place + 3'],
    "INSERT INTO notes (body) VALUES ('logged')",
    'DELETE FROM notes',
  ],
  additions: [
    [`CREATE TABLE extra (id ${id}, n INT)`, 'INSERT INTO extra (n) VALUES (1)'],
    'CREATE INDEX by_score ON players (score)',
    'CREATE VIEW names AS SELECT name FROM teams',
  ],
  others: [
    'ALTER TABLE notes ADD COLUMN colour INT',
    'ALTER TABLE shirts RENAME TO jerseys',
    'DROP VIEW all_blanks',
    ['DROP TABLE medals', 'CREATE TABLE medals (rank_id INT)'],
  ],
});

function extend(base, more) {
  return Object.fromEntries(
    Object.keys(base).map((key) => [key, [...base[key], ...(more[key] ?? [])]]),
  );
}

const log = (row) => `INSERT INTO audit (body) VALUES (${row}.body);`;

const sqlite = extend(common('INTEGER PRIMARY KEY AUTOINCREMENT'), {
  schema: [
    `CREATE TRIGGER noted AFTER INSERT ON notes BEGIN ${log('NEW')} END`,
    `CREATE TRIGGER unnoted AFTER DELETE ON notes BEGIN ${log('OLD')} END`,
    'CREATE TRIGGER through INSTEAD OF INSERT ON all_blanks BEGIN INSERT INTO blanks (n) VALUES (NEW.n); END',
    'CREATE VIRTUAL TABLE search USING fts5(body)',
    'CREATE TABLE "odd name" (k TEXT PRIMARY KEY, v) WITHOUT ROWID',
    "INSERT INTO search VALUES ('seeded')",
    `INSERT INTO "odd name" VALUES ('a', x'00ff')`,
  ],
  rows: [
    "INSERT INTO search VALUES ('more words')",
    'INSERT INTO all_blanks (n) VALUES (5)',
    'UPDATE "odd name" SET v = 1',
    'REPLACE INTO ranks VALUES (3, 1)',
    "UPDATE sqlite_sequence SET seq = 90 WHERE name = 'teams'",
  ],
  others: ['PRAGMA user_version = 4', 'PRAGMA user_version(5)', 'PRAGMA journal_mode = WAL'],
});

const plpgsql = (head, body) =>
  `CREATE FUNCTION ${head} AS $$ BEGIN ${body} END $$ LANGUAGE plpgsql`;

const postgres = extend(common('INT GENERATED ALWAYS AS IDENTITY PRIMARY KEY'), {
  schema: [
    plpgsql('log() RETURNS trigger', 'INSERT INTO audit (body) VALUES (TG_OP); RETURN NULL;'),
    'CREATE TRIGGER noted AFTER INSERT OR DELETE ON notes FOR EACH ROW EXECUTE FUNCTION log()',
    'CREATE TRIGGER each_time AFTER DELETE ON shirts EXECUTE FUNCTION log()',
    plpgsql('inner_bump() RETURNS int', 'INSERT INTO blanks (n) VALUES (8); RETURN 1;'),
    "CREATE FUNCTION bump() RETURNS int AS 'SELECT inner_bump()' LANGUAGE sql",
    plpgsql('dynamic() RETURNS void', "EXECUTE 'INSERT INTO bla' || 'nks (n) VALUES (9)';"),
    'CREATE VIEW bumping AS SELECT bump()',
    'CREATE SEQUENCE tickets CACHE 1',
    "CREATE TABLE stubs (n int DEFAULT nextval('tickets'), m int DEFAULT bump())",
    'CREATE MATERIALIZED VIEW totals AS SELECT count(*) AS n FROM blanks',
    'CREATE UNIQUE INDEX ON totals (n)',
    'CREATE TABLE secrets (id serial PRIMARY KEY, tenant text)',
    "INSERT INTO secrets (tenant) VALUES ('a'), ('b')",
    'ALTER TABLE secrets ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY',
    "CREATE POLICY own ON secrets USING (tenant = current_setting('app.tenant', true))",
    'CREATE TABLE events (id serial, year int) PARTITION BY LIST (year)',
    'CREATE TABLE events_1 PARTITION OF events FOR VALUES IN (1)',
    'CREATE TABLE events_2 PARTITION OF events DEFAULT',
    'INSERT INTO events (year) VALUES (1), (2)',
    'CREATE TABLE sticky (n int)',
    'CREATE RULE stay AS ON DELETE TO sticky DO INSTEAD NOTHING',
    "CREATE TYPE mood AS ENUM ('glad')",
    'CREATE SCHEMA "Other one"',
    'CREATE TABLE "Other one"."many é" (id int PRIMARY KEY, t text)',
    'INSERT INTO "Other one"."many é" SELECT n, n FROM generate_series(1, 501) n',
    "SELECT lo_from_bytea(70001, 'seeded')",
  ],
  rows: [
    'SELECT bump()',
    'SELECT * FROM bumping',
    'SELECT dynamic()',
    "SELECT nextval('tick' || 'ets')",
    'INSERT INTO stubs DEFAULT VALUES',
    'INSERT INTO all_blanks (n) VALUES (5)',
    'WITH gone AS (DELETE FROM medals RETURNING 1) SELECT count(*) FROM gone',
    ['BEGIN', "SET LOCAL app.tenant = 'a'", "INSERT INTO secrets (tenant) VALUES ('a')", 'COMMIT'],
    ['BEGIN', "SET LOCAL app.tenant = 'b'", 'DELETE FROM secrets', 'COMMIT'],
    ['BEGIN', 'INSERT INTO blanks (n) VALUES (4)', 'ROLLBACK'],
    'INSERT INTO events (year) VALUES (3)',
    'UPDATE events SET year = 1',
    'INSERT INTO sticky VALUES (1)',
    'TRUNCATE teams RESTART IDENTITY CASCADE',
    `UPDATE "Other one"."many é" SET id = 0, t = 'x' WHERE id = 7`,
    `UPDATE "Other one"."many é" SET t = 'y' WHERE id = 8`,
    'INSERT INTO ranks VALUES (1, 9) ON CONFLICT (id) DO UPDATE SET place = 9',
  ],
  additions: [
    "SELECT lo_from_bytea(0, 'new')",
    'SELECT * INTO copied FROM teams',
    ['CREATE SCHEMA jobs', 'CREATE TABLE jobs.queue (id serial PRIMARY KEY)'],
  ],
  others: [
    [
      'INSERT INTO blanks (n) VALUES (6)',
      'REFRESH MATERIALIZED VIEW CONCURRENTLY totals',
      'DELETE FROM blanks',
    ],
    "SELECT lo_put(70001, 0, 'S')",
    "ALTER TYPE mood ADD VALUE 'sad'",
    "COMMENT ON TABLE teams IS 'hello'",
    'ALTER TABLE notes DISABLE TRIGGER noted',
    'GRANT SELECT ON teams TO PUBLIC',
    "DO $$ BEGIN EXECUTE format('ALTER DATABASE %I SET work_mem = 999', current_database()); END $$",
  ],
});

const mysql = extend(common('INT AUTO_INCREMENT PRIMARY KEY'), {
  schema: [
    `CREATE TRIGGER noted AFTER INSERT ON notes FOR EACH ROW ${log('NEW')}`,
    `CREATE TRIGGER unnoted AFTER DELETE ON notes FOR EACH ROW ${log('OLD')}`,
    'CREATE FUNCTION bump() RETURNS INT DETERMINISTIC BEGIN INSERT INTO blanks (n) VALUES (8); RETURN 1; END',
    'CREATE PROCEDURE bumping() DO bump()',
    'CREATE TABLE `odd name` (a VARCHAR(5), b VARCHAR(5)) ENGINE = MyISAM',
    "INSERT INTO `odd name` VALUES ('ab', 'c')",
  ],
  rows: [
    'SELECT bump()',
    'CALL bumping()',
    'INSERT INTO all_blanks (n) VALUES (5)',
    ['BEGIN', 'INSERT INTO blanks (n) VALUES (4)', 'ROLLBACK'],
    "UPDATE `odd name` SET a = 'a', b = 'bc'",
    'UPDATE notes, ranks SET place = 5 WHERE ranks.id = 1',
    'DELETE medals FROM ranks JOIN medals ON rank_id = id',
    'REPLACE INTO ranks VALUES (3, 1)',
    'TRUNCATE shirts',
    'ALTER TABLE blanks AUTO_INCREMENT = 50',
  ],
  additions: ["CREATE EVENT later ON SCHEDULE AT '2037-01-01' DO DO 0"],
  others: ['DROP TRIGGER noted', 'ALTER DATABASE COLLATE latin1_bin'],
});

export const schemas = { sqlite, postgres, mysql, mariadb: mysql };
