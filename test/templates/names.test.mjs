import fc from 'fast-check';
import { dialectNamed } from '../../src/database/dialects';
import { templateFor } from '../../src/database/template/target';

afterEach(() => vi.unstubAllEnvs());

describe('the configured name in SQL', () => {
  const moved = (sql, dialect = 'mysql') =>
    dialectNamed(dialect).retarget(sql, 'blog', () => 'COPY');

  test.each([
    'USE @',
    'DROP DATABASE IF EXISTS @',
    'create schema if not exists @',
    'SHOW FULL TABLES FROM @',
    'SHOW INDEX FROM posts FROM @',
    'INSERT INTO @.posts SELECT * FROM @.drafts JOIN @ . users',
    'INSERT IGNORE @.posts VALUES (1)',
    'UPDATE LOW_PRIORITY @.posts SET @.posts.title = 1',
    'TRUNCATE @.posts',
    'CALL @.publish()',
    'DROP TABLE IF EXISTS @.posts, @.drafts',
    'RENAME TABLE @.posts TO @.articles',
    'CREATE INDEX i ON @.posts (title)',
    'CREATE TRIGGER @.t AFTER INSERT ON @.posts FOR EACH ROW DELETE FROM @.drafts',
    `-- it's a comment\nDELETE FROM @.posts WHERE title = 'a'`,
    `SELECT "it's" FROM @.posts WHERE title = 'a'`,
  ])('is replaced in %s', (sql) => {
    for (const name of ['blog', '`blog`']) {
      expect(moved(sql.replaceAll('@', name))).toBe(sql.replaceAll('@', 'COPY'));
    }
  });

  test.each([
    'SELECT `blog`.`id`, blog.title FROM `blog` AS `blog` JOIN posts ON `blog`.`id` = posts.blog',
    'SELECT * FROM blogs.posts JOIN weblog.posts',
    'SELECT EXTRACT(YEAR FROM blog.created) FROM blog',
    'UPDATE blog SET blog.title = 1, blog.body = 2',
  ])('is a table or an alias in %s', (sql) => expect(moved(sql)).toBe(sql));

  test('on PostgreSQL can reach the database only through DATABASE', () => {
    expect(moved('ALTER DATABASE "blog" SET a = 1; SELECT * FROM blog.posts', 'postgres')).toBe(
      'ALTER DATABASE COPY SET a = 1; SELECT * FROM blog.posts',
    );
  });

  test('is left alone inside any string', () => {
    const piece = fc.constantFrom("'", '\\', '"', '`', '\n', ' USE blog', ' FROM blog.posts', '--');
    const quotings = {
      mysql: (text) => `'${text.replace(/['\\]/g, '\\$&')}'`,
      postgres: (text) => `'${text.replaceAll("'", "''").replaceAll('USE', 'DATABASE')}'`,
    };
    for (const [dialect, quote] of Object.entries(quotings)) {
      const property = fc.property(fc.array(fc.array(piece)), (texts) => {
        const values = texts.map((pieces) => quote(pieces.join(''))).join();
        const sql = (name) => `SELECT ${values}; DROP DATABASE ${name}`;
        expect(moved(sql('blog'), dialect)).toBe(sql('COPY'));
      });
      fc.assert(property, { seed: 4 });
    }
  });
});

test.each([
  ['app_test_1', 'app_test_2', true],
  ['app_test', 'app_test_2', true],
  ['app_undefined', 'app_2', true],
  ['/a2/db-1.sqlite', '/a2/db-2.sqlite', true],
  ['app_test_1', 'app_test_3', false],
  ['app_test_1', 'audit_test_2', false],
  ['app_old', 'app_2', false],
])('a template for %s serves %s in worker 2: %s', (prepared, asked, expected) => {
  vi.stubEnv('JEST_WORKER_ID', undefined);
  vi.stubEnv('VITEST_WORKER_ID', undefined);
  vi.stubEnv('VITEST_POOL_ID', '2');
  const target = (database) => ({ dialect: 'mysql', server: 'localhost:3306', database });
  expect(Boolean(templateFor(target(asked), [{ target: target(prepared) }]))).toBe(expected);
});
