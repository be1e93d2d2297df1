import fc from 'fast-check';
import { clash, locksOf } from '../../src/database/rollback/simulation/locks';
import { dialectNamed } from '../../src/database/dialects';
import { parseSql } from '../../src/database/sql/parse';

const parse = (sql, dialect) => parseSql(sql, dialectNamed(dialect).syntax);

test.each([
  ['postgres', '/* c */ -- d\n Start  Transaction;', 'begin'],
  ['postgres', 'END', 'commit'],
  ['postgres', 'ROLLBACK WORK TO s', 'rollbackTo'],
  ['postgres', 'SET search_path to app; COMMIT;', 'commit'],
  ['postgres', 'SET search_path to app; SELECT 1', 'read'],
  ['postgres', 'SELECT * FROM a FOR NO KEY UPDATE OF a', 'read'],
  ['postgres', 'SELECT "into" FROM a', 'read'],
  ['postgres', 'SELECT * INTO b FROM a', 'write'],
  ['postgres', 'WITH gone AS (DELETE FROM s."A b" RETURNING *) SELECT 1', 'write', ['s."A b"']],
  ['postgres', 'INSERT INTO a VALUES (1) ON CONFLICT (id) DO UPDATE SET n = 2', 'write', ['a']],
  ['postgres', 'TRUNCATE a, "B" CASCADE', 'write', ['a', '"B"']],
  ['postgres', 'UPDATE größe SET n = 1', 'write', ['größe']],
  ['postgres', 'DO $x$ BEGIN COMMIT; END $x$', 'write'],
  ['postgres', 'CREATE RULE r AS ON INSERT TO a DO (SELECT 1; SELECT 2)', 'write'],
  ['mysql', '/*!40101 COMMIT */', 'commit'],
  ['mysql', '# note\nINSERT IGNORE INTO `a` VALUES ("; commit")', 'write', ['`a`']],
  ['mysql', 'UPDATE a JOIN b ON a.id = b.id SET b.n = 1', 'write'],
  ['mysql', 'BEGIN NOT ATOMIC SELECT 1; END', 'write'],
  ['sqlite', 'INSERT OR REPLACE INTO [a b] VALUES (1)', 'write', ['[a b]']],
  ['sqlite', 'CREATE TRIGGER t AFTER INSERT ON a BEGIN SELECT 1; SELECT 2; END;', 'write'],
])('%s: %s is one %s', (syntax, sql, kind, tables) => {
  expect(parse(sql, syntax)).toEqual(expect.objectContaining({ kind }));
  expect([parse(sql, syntax).tables, parse(sql, syntax).parts]).toEqual([tables, undefined]);
});

test('no text in a string changes what a script is taken for', () => {
  const piece = fc.constantFrom(
    "'",
    '"',
    '`',
    '\\',
    ';',
    '--',
    '/*',
    '*/',
    '$$',
    '\n',
    ' commit ',
    'İ',
    '😀',
    '(',
  );
  const quote = {
    sqlite: (text) => text.replaceAll("'", "''"),
    postgres: (text) => text.replaceAll("'", "''"),
    mysql: (text) => text.replace(/['\\]/g, '\\$&'),
  };
  const property = fc.property(
    fc.array(piece),
    fc.constantFrom(...Object.keys(quote)),
    (pieces, syntax) => {
      const insert = `INSERT INTO a VALUES ('${quote[syntax](pieces.join(''))}');`;
      const { parts } = parse(`${insert} ROLLBACK`, syntax);
      expect(parts.map(({ kind, sql }) => [kind, sql.trim()])).toEqual([
        ['write', insert],
        ['rollback', 'ROLLBACK'],
      ]);
    },
  );
  fc.assert(property, { seed: 4, numRuns: 500 });
});

test('a statement of megabytes is read', () => {
  const rows = Array.from({ length: 100_000 }, (_, index) => `(${index}, 'it''s \\n')`);
  const long = `'${'\\n'.repeat(2_000_000)}'`;
  for (const syntax of ['sqlite', 'postgres', 'mysql']) {
    expect(parse(`INSERT INTO a VALUES ${rows.join()}, (0, ${long});`, syntax).tables).toEqual([
      'a',
    ]);
  }
});

test.each([
  ['UPDATE a SET n = $1 WHERE "id" = $2', [5, 1], true],
  ['UPDATE a SET n = $1 WHERE "id" = $2', [1, 2], false],
  ['UPDATE a SET n = ? WHERE id = ?', [1, 2], false],
  ['DELETE FROM a WHERE id = 2 OR id = 1', undefined, true],
  ['DELETE FROM a WHERE name = 2', undefined, true],
  ['DELETE FROM b', undefined, false],
  ['SELECT * FROM a WHERE id = 1', undefined, false],
  ['SELECT * FROM a WHERE id = 1 FOR SHARE', undefined, true],
])('%s with %j waits for a lock on row 1: %s', (sql, values, expected) => {
  const locks = (text, bound) => locksOf(parse(text, 'postgres'), bound, false);
  expect(
    clash(locks(sql, values), locks('SELECT * FROM "a" AS "A" WHERE "A"."id" = 1 FOR UPDATE;')),
  ).toBe(expected);
});
