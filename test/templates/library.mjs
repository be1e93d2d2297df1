// A database with one of everything that a copy could lose.
import { select } from './stage.mjs';

const keys = {
  sqlite: 'INTEGER PRIMARY KEY AUTOINCREMENT',
  postgres: 'INT GENERATED ALWAYS AS IDENTITY PRIMARY KEY',
};

/** On MySQL the trigger names its table through `database`, if that is given. */
export async function fillLibrary(sequelize, database) {
  const dialect = sequelize.getDialect();
  const id = `id ${keys[dialect] ?? 'INT AUTO_INCREMENT PRIMARY KEY'}`;
  const log = (table) => `INSERT INTO ${table} (title) VALUES (NEW.title);`;
  const onInsert = 'CREATE TRIGGER logged AFTER INSERT ON books FOR EACH ROW';
  const trigger = {
    sqlite: [`${onInsert} BEGIN ${log('journal')} END`],
    postgres: [
      `CREATE FUNCTION log() RETURNS trigger AS 'BEGIN ${log('journal')} RETURN NEW; END' LANGUAGE plpgsql`,
      `${onInsert} EXECUTE FUNCTION log()`,
    ],
  }[dialect] ?? [
    'CREATE FUNCTION twice(n INT) RETURNS INT DETERMINISTIC RETURN 2 * n',
    `${onInsert} ${log(database ? `${database}.journal` : 'journal')}`,
  ];
  for (const sql of [
    `CREATE TABLE authors (${id}, name VARCHAR(50))`,
    `CREATE TABLE books (${id}, title VARCHAR(50) UNIQUE, author INT, sequel INT,
       size INT GENERATED ALWAYS AS (length(title)) STORED,
       FOREIGN KEY (author) REFERENCES authors (id), FOREIGN KEY (sequel) REFERENCES books (id))`,
    'CREATE TABLE journal (title VARCHAR(50))',
    'CREATE VIEW titles AS SELECT title FROM books',
    'CREATE VIEW all_titles AS SELECT title FROM titles',
    ...trigger,
    `INSERT INTO authors (name) VALUES ('Zoë "Z" O''Neil, (Jr) {?}'), ('deleted')`,
    "DELETE FROM authors WHERE name = 'deleted'",
    "INSERT INTO books (title, author) VALUES ('One', 1), ('Two', 1)",
    'UPDATE books SET sequel = 2 WHERE id = 1',
  ]) {
    await sequelize.query(sql);
  }
}

/** Checks the rows, then writes to see that constraints, counters and the trigger are at work. */
export async function expectLibrary(sequelize) {
  const rows = async (sql) => (await select(sequelize, sql)).map(Object.values);
  expect(await rows('SELECT * FROM authors')).toEqual([[1, 'Zoë "Z" O\'Neil, (Jr) {?}']]);
  expect(await rows('SELECT * FROM books ORDER BY id')).toEqual([
    [1, 'One', 1, 2, 3],
    [2, 'Two', 1, null, 3],
  ]);

  await sequelize.query("INSERT INTO authors (name) VALUES ('next')");
  await sequelize.query("INSERT INTO books (title, author) VALUES ('Three', 3)");
  for (const source of ['all_titles', 'journal']) {
    expect((await rows(`SELECT title FROM ${source}`)).flat().sort()).toEqual([
      'One',
      'Three',
      'Two',
    ]);
  }
  await expect(sequelize.query('DELETE FROM authors')).rejects.toThrow(/foreign key/i);
  await expect(sequelize.query("UPDATE books SET title = 'same'")).rejects.toMatchObject({
    name: 'SequelizeUniqueConstraintError',
  });
  if (/mysql|mariadb/.test(sequelize.getDialect())) {
    expect(await rows('SELECT twice(2)')).toEqual([[4]]);
  }
}
