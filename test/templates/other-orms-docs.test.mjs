import { checkDocExamples } from '../support/doc-examples.mjs';

const migration = `-- migrate:up
CREATE TABLE customers (id integer PRIMARY KEY, name text NOT NULL);
CREATE TABLE orders (id integer PRIMARY KEY, customer_id integer NOT NULL REFERENCES customers);
CREATE TABLE order_items (id integer PRIMARY KEY, order_id integer NOT NULL REFERENCES orders);
-- migrate:down
DROP TABLE order_items;
`;

test('the examples for Knex in docs/other-orms.md run and compile', () => {
  vi.stubEnv('DATABASE_URL', undefined);
  return checkDocExamples('docs/other-orms.md', {
    only: ({ section }) => section.startsWith('Knex'),
    files: {
      'package.json': '{ "type": "module", "dependencies": { "better-sqlite3": "*" } }',
      'db/migrations/1.sql': migration,
    },
    prelude: "import { db } from '../src/db';",
  });
});

test('the examples for Drizzle run and compile', () =>
  checkDocExamples('docs/other-orms.md', {
    only: ({ section }) => section === 'Drizzle',
    files: { 'package.json': '{ "type": "module", "dependencies": { "better-sqlite3": "*" } }' },
    prelude: "import { db } from '../src/db';\nimport { posts, users } from '../src/schema';",
  }));

test('the examples for TypeORM run and compile', () =>
  checkDocExamples('docs/other-orms.md', {
    only: ({ section }) => section === 'TypeORM',
    files: { 'package.json': '{ "type": "module", "dependencies": { "better-sqlite3": "*" } }' },
  }));
