import { writtenTables } from '../../src/database/restore/written-tables';
import { syntax } from '../../src/database/postgres/syntax';
import { parseSql } from '../../src/database/sql/parse';

const table = (name, more) => ({ id: name, name, follows: [], cascades: [], runs: '', ...more });
const routine = (name, source) => ({ name, source, isView: false });
const effects = {
  tables: [
    table('users', { follows: ['users_id_seq'], cascades: ['posts'] }),
    table('users_id_seq'),
    table('posts', { runs: 'log' }),
    table('audit log'),
    table('plans'),
  ],
  programs: [
    routine('log', 'INSERT INTO "audit log" VALUES (1); SELECT log()'),
    routine('price', 'SELECT 1 FROM plans'),
    routine('dynamic', "EXECUTE 'anything'"),
    routine('compiled', null),
    { name: 'offers', source: 'SELECT * FROM plans', isView: true },
  ],
};
const everyTable = effects.tables.map(({ id }) => id).sort();

function written(sql) {
  const ids = writtenTables(effects, [parseSql(sql, syntax)]);
  return ids && [...ids].sort();
}

test.each([
  ['SELECT * FROM users JOIN offers ON price() > 0', []],
  ['BEGIN; SET LOCAL x.y = 1; LOCK users; COMMIT', []],
  ['INSERT INTO "users" SELECT \'posts\' FROM plans', ['users', 'users_id_seq']],
  ['DELETE FROM public.users', ['audit log', 'posts', 'users', 'users_id_seq']],
  [
    'INSERT INTO users VALUES (1) ON CONFLICT (id) DO UPDATE SET id = 2',
    ['audit log', 'posts', 'users', 'users_id_seq'],
  ],
  ['SELECT LOG()', ['audit log']],
  ['UPDATE offers SET n = 1', ['plans']],
  ['SELECT * FROM offers; UPDATE offers SET n = 1', ['plans']],
  ['SELECT nextval($1)', everyTable],
  ['TRUNCATE plans CASCADE', everyTable],
])('%s can have written %j', (sql, tables) => {
  expect(written(sql)).toEqual(tables);
});

test.each([
  'SELECT dynamic()',
  'SELECT compiled()',
  'SELECT lo_create(0)',
  'SELECT * INTO copied FROM plans',
  'INSERT INTO unheard_of VALUES (1)',
  'EXPLAIN ANALYZE DELETE FROM plans',
  'DO $$ BEGIN END $$',
  "COMMIT PREPARED 'earlier'",
  'SELECT 1; DROP TABLE plans',
])('%s can have changed anything', (sql) => {
  expect(written(sql)).toBeUndefined();
});

test('a foreign key leads to no table that was empty, unless that is written too', () => {
  const among = (sql) => [...writtenTables(effects, [parseSql(sql, syntax)], () => true)];
  expect(among('DELETE FROM users')).not.toContain('posts');
  expect(among('DELETE FROM users; INSERT INTO posts VALUES (1)')).toContain('posts');
});
