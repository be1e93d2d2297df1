const orm = require('drizzle-orm');
const { snakeCase, tables } = require('./schema.cjs');

const { DATABASE_URL, DIALECT, DRIVER } = process.env;
const folder = { pg: 'node-postgres', postgres: 'postgres-js' }[DRIVER] ?? DRIVER;
const prefix = { postgres: 'pg', mariadb: 'mysql' }[DIALECT] ?? DIALECT;
const core = require(`drizzle-orm/${prefix}-core`);

const custom = (type, more) => core.customType({ dataType: () => type, ...more });
const types = {
  pg: {
    text: core.text,
    integer: core.integer,
    bigint: (name) => core.bigint(name, { mode: 'bigint' }),
    decimal: core.numeric,
    boolean: core.boolean,
    timestamp: (name) => core.timestamp(name, { withTimezone: true }),
    json: core.jsonb,
    uuid: core.uuid,
    bytes: custom('bytea'),
  },
  mysql: {
    text: core.text,
    integer: core.int,
    bigint: (name) => core.bigint(name, { mode: 'bigint' }),
    decimal: core.decimal,
    boolean: core.boolean,
    timestamp: core.datetime,
    json: core.json,
    uuid: core.text,
    bytes: custom('blob'),
  },
  sqlite: {
    text: core.text,
    integer: core.integer,
    bigint: (name) => core.numeric(name, { mode: 'bigint' }),
    decimal: core.numeric,
    boolean: (name) => core.integer(name, { mode: 'boolean' }),
    timestamp: (name) => core.integer(name, { mode: 'timestamp_ms' }),
    json: (name) => core.text(name, { mode: 'json' }),
    uuid: core.text,
    bytes: (name) => core.blob(name, { mode: 'buffer' }),
  },
}[prefix];

const schema = {};
for (const [name, { table, columns }] of Object.entries(tables)) {
  const built = Object.entries(columns).map(([key, { type, ...column }]) => {
    const builder = types[type](snakeCase(key));
    return [key, 'default' in column ? builder.default(column.default) : builder];
  });
  schema[`${name}s`] = core[`${prefix}Table`](table, Object.fromEntries(built));
}

// Only the blog declares its relations. Those of the other tables come from their foreign keys.
const { users, posts, profiles } = schema;
const declared = orm.defineRelations
  ? {
      relations: orm.defineRelations(schema, (r) => ({
        users: {
          posts: r.many.posts(),
          profile: r.one.profiles({ from: r.users.id, to: r.profiles.userId }),
        },
        posts: {
          author: r.one.users({ from: r.posts.authorId, to: r.users.id }),
          tags: r.many.tags({
            from: r.posts.id.through(r.postTags.postId),
            to: r.tags.id.through(r.postTags.tagId),
          }),
        },
        tags: { posts: r.many.posts() },
      })),
    }
  : {
      mode: 'default',
      schema: {
        ...schema,
        ofUsers: orm.relations(users, ({ many, one }) => ({
          posts: many(posts),
          profile: one(profiles, { fields: [users.id], references: [profiles.userId] }),
        })),
        ofPosts: orm.relations(posts, ({ one }) => ({
          author: one(users, { fields: [posts.authorId], references: [users.id] }),
        })),
      },
    };

// Without it, mysql2 rounds a big integer before Drizzle sees it.
const exact = DRIVER === 'mysql2' ? '?supportBigNumbers=true' : '';
const url = DATABASE_URL.replace(/^mariadb/, 'mysql') + exact;
// Drizzle's CommonJS build cannot make a client of postgres.js 4, which is an ES module.
const client = DRIVER === 'postgres' ? require('postgres').default(url) : url;
const db = require(`drizzle-orm/${folder}`).drizzle(client, declared);

module.exports = { db, schema };
