import fc from 'fast-check';
import { dialectNamed } from '../../src/database/dialects';
import * as mysql from '../../src/database/mysql/syntax';
import * as postgres from '../../src/database/postgres/syntax';
import { plainName } from '../../src/database/sql/mask';
import { syntaxOf } from '../../src/orm/sequelize/connection/syntax';
import { parseSql } from '../../src/database/sql/parse';
import { tokensOf } from '../../src/database/sql/tokens';
import * as sqlite from '../../src/database/sqlite/syntax';

const parse = (sql, dialect) => parseSql(sql, syntaxOf(dialectNamed(dialect)));

test.each([
  ['postgres', '/* c */ -- d\n Start  Transaction;', 'begin'],
  ['postgres', 'END', 'commit'],
  ['postgres', '/* a /* nested */ SELECT */ DELETE FROM a', 'write', ['a']],
  ['postgres', '-- a comment\rDELETE FROM a', 'write', ['a']],
  ['postgres', 'UPDATE a$b$ SET c$b$ = 1', 'write', ['a$b$']],
  ['sqlite', 'SELECT 1 /* never closed; DELETE FROM a', 'read'],
  ['mysql', 'SELECT */* into */ FROM a', 'read'],
  ['postgres', 'ROLLBACK WORK TO s', 'rollbackTo'],
  ['postgres', 'SET search_path to app; COMMIT;', 'commit'],
  ['postgres', 'SET search_path to app; SELECT 1', 'read'],
  ['postgres', 'COPY (SELECT 1) TO STDOUT', 'read'],
  ['postgres', 'COPY (DELETE FROM a RETURNING id) TO STDOUT', 'write'],
  ['postgres', "COPY a FROM 'to stdout'", 'write', ['a']],
  ['mysql', "LOAD DATA LOCAL INFILE 'into table b' REPLACE INTO TABLE `a`", 'write', ['`a`']],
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

test('what follows a quote that never ends is still taken for SQL', () => {
  // Under NO_BACKSLASH_ESCAPES the server runs both.
  const { parts } = parse("SELECT 'a\\'; DELETE FROM b", 'mysql');
  expect(parts.map(({ kind }) => kind)).toEqual(['read', 'write']);
});

describe.each(Object.entries({ sqlite, postgres, mysql }))('on %s', (_, dialect) => {
  const { syntax, quote, quoteText } = dialect;

  test('a quoted name or text is one token, whose value is what was quoted', () => {
    const text = fc.string({ unit: fc.constantFrom(...'\'"`\\$[]-/*#;.\n%_néE😀') });
    const property = fc.property(text, text, (name, value) => {
      const tokens = tokensOf(`${quote(name)}=${quoteText(value)};`, syntax);
      expect(tokens.map(({ kind, value }) => [kind, value])).toEqual([
        ['name', name],
        ['sign', '='],
        ['text', value],
        ['sign', ';'],
      ]);
      expect(plainName(`app.${quote(name)}`)).toBe(name.toLowerCase());
    });
    fc.assert(property, { seed: 5, numRuns: 300 });
  });

  test('tells numbers from names that start with digits', () => {
    const values = tokensOf('1.5e-3 .5 app.2fa 1.from', syntax).map(({ value }) => value);
    expect(values).toEqual(['1.5e-3', '.5', 'app', '.', '2fa', '1.', 'from']);
  });
});
