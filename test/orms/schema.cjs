// The tables of the shared suite. Their SQL and each ORM's models are both made from this list.
// A table is listed by its factory's name, and a column by its key. In SQL both are in snake case.
const column = (type, more) => ({ type, nullable: false, ...more });
const optional = (type, more) => column(type, { nullable: true, ...more });
const id = column('integer', { primary: true, counted: true });

/** `as` is the relation's name here, and `inverse` on the parent. `shares` makes the key composite. */
const parent = (to, as, inverse, more) => ({
  ...column('integer', more),
  parent: { to, key: 'id', as, inverse, onDelete: 'RESTRICT', ...more?.parent },
});
const cascade = { parent: { onDelete: 'CASCADE' } };
const setNull = { nullable: true, parent: { onDelete: 'SET NULL' } };

const tables = {
  user: {
    table: 'users',
    columns: {
      id,
      name: optional('text'),
      email: optional('text', { unique: true }),
      age: optional('integer'),
      admin: column('boolean', { default: false }),
      settings: optional('json'),
      bornAt: optional('timestamp'),
    },
  },
  profile: {
    table: 'profiles',
    columns: {
      id,
      bio: optional('text'),
      userId: parent('user', 'user', 'profile', { ...cascade, unique: true }),
    },
  },
  post: {
    table: 'posts',
    columns: {
      id,
      title: column('text'),
      body: optional('text'),
      status: column('text', { default: 'draft' }),
      authorId: parent('user', 'author', 'posts', setNull),
    },
    checks: { post_status: "status IN ('draft', 'published')" },
  },
  comment: {
    table: 'comments',
    columns: {
      id,
      text: optional('text'),
      postId: parent('post', 'post', 'comments', cascade),
      userId: parent('user', 'user', 'comments', setNull),
    },
  },
  tag: { table: 'tags', columns: { id, name: column('text', { unique: true }) } },
  postTag: {
    table: 'post_tags',
    columns: {
      postId: parent('post', 'post', 'postTags', { ...cascade, primary: true }),
      tagId: parent('tag', 'tag', 'postTags', { ...cascade, primary: true }),
      weight: column('integer', { default: 0 }),
    },
    /** Each end's many-to-many, where the ORM has to be told of it. */
    joins: { postId: 'tags', tagId: 'posts' },
  },
  school: {
    table: 'schools',
    columns: { id: column('uuid', { primary: true }), code: column('text', { unique: true }) },
  },
  student: {
    table: 'students',
    columns: {
      id,
      name: optional('text'),
      schoolCode: parent('school', 'school', 'students', { type: 'text', parent: { key: 'code' } }),
      mentorId: parent('student', 'mentor', 'students', setNull),
    },
  },
  account: { table: 'accounts', columns: { id, name: optional('text') } },
  plan: {
    table: 'plans',
    columns: { id, name: optional('text'), accountId: parent('account', 'account', 'plans') },
    unique: [['id', 'accountId']],
  },
  subscription: {
    table: 'subscriptions',
    columns: {
      id,
      accountId: parent('account', 'account', 'subscriptions'),
      planId: parent('plan', 'plan', 'subscriptions', { parent: { shares: 'accountId' } }),
    },
  },
  invoice: {
    table: 'invoices',
    columns: {
      id,
      accountId: parent('account', 'account', 'invoices'),
      subscriptionId: parent('subscription', 'subscription', 'invoices', setNull),
    },
  },
  // Only fixtures make these, so that the other tables start empty.
  rate: {
    table: 'rates',
    columns: {
      market: column('bigint', { primary: true }),
      day: column('timestamp', { primary: true }),
      cents: column('integer'),
    },
  },
  product: {
    table: 'products',
    columns: {
      id,
      code: column('text', { unique: true }),
      price: column('decimal'),
      stock: column('integer'),
      views: column('bigint', { default: 0 }),
      listedAt: column('timestamp'),
      picture: optional('bytes'),
    },
    checks: { product_price: 'price > 0', product_stock: 'stock BETWEEN 5 AND 5000' },
  },
};

const snakeCase = (key) => key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

module.exports = { tables, snakeCase };
