const { build, create, createList, createPair, defineFactory, given } = require('factory-jest');
const { fails, refuses } = require('../matching.cjs');
const { all, hasPlainRows, sql, subject, useFactories } = require('./support.cjs');

useFactories();

describe('toHaveRow', () => {
  const author = given('user', { name: 'Ada' });

  test("takes a factory's name, its handle or the ORM's subject", async () => {
    await create('post', { title: `It's "$1" ?`, author });
    for (const posts of ['post', defineFactory('story', { model: 'post' }), subject('post')]) {
      await expect(posts).toHaveRow({ title: `It's "$1" ?`, body: null, author });
      await expect(posts).not.toHaveRow({ title: 'Other', author });
      await expect(posts).toHaveRowCount(1);
    }
  });

  test('compares each type of value for equality', async () => {
    const [bornAt, picture] = [new Date('2001-02-03T04:05:06.789Z'), Buffer.from([0, 255])];
    await create('user', { admin: true, bornAt, settings: { tags: ['a', 'b'], on: true } });
    await create('product', { price: '5.50', views: 12n, picture });
    await expect('user').toHaveRowCount(1, { admin: true, bornAt });
    await expect('user').toHaveRowCount(1, { settings: { on: true, tags: ['a', 'b'] } });
    for (const price of [5.5, '5.50'])
      await expect('product').toHaveRow({ price, views: 12n, picture });
    for (const where of [
      { settings: { on: true } },
      { bornAt: new Date(+bornAt + 1) },
      { name: 0 },
    ]) {
      await expect('user').not.toHaveRow(where);
    }
  });

  test('takes a record, a row that was read, a list or null for a parent', async () => {
    const other = await create('user');
    const { plan } = await create('subscription');
    await create('post', { author });
    const [read, readOther] = await all('user');
    for (const one of [author(), read, [other, author]])
      await expect('post').toHaveRow({ author: one });
    for (const one of [other, readOther, null, []])
      await expect('post').not.toHaveRow({ author: one });
    await expect('post').not.toHaveRow({ author, authorId: other.id });
    await expect('subscription').toHaveRow({ plan });
    await expect('subscription').not.toHaveRow({ plan: await create('plan') });
    await sql(`DELETE FROM users WHERE id = ${other.id}`);
    await expect('post').not.toHaveRow({ author: readOther });
  });

  test('takes a record or null for children, through a join table too', async () => {
    const [tag, unused] = await createPair('tag');
    const post = await create('post', { author, tags: [tag] });
    const { id } = await create('user');
    await expect('user').toHaveRowCount(1, { id: author().id, posts: post });
    await expect('user').not.toHaveRow({ id, posts: post });
    await expect('user').toHaveRowCount(1, { posts: null });
    await expect('post').toHaveRow({ tags: tag });
    await expect('post').not.toHaveRow({ tags: unused });
    await expect('tag').toHaveRowCount(1, { id: unused.id, posts: null });
    await sql(`UPDATE posts SET author_id = ${id}`);
    await expect('user').toHaveRow({ id, posts: post });
  });

  test('fails with the nearest rows, or those that match', async () => {
    await fails(
      () => expect('post').toHaveRow({ title: 'A' }),
      "Expected post to have a row where { title: 'A' }.",
      'It has no rows.',
    );
    for (const title of ['First', 'Unlike']) await create('post', { title, author });
    await fails(
      () => expect('post').toHaveRow({ title: 'Frist', author }),
      "Expected post to have a row where { title: 'Frist', author: user { id: 1 } }.",
      'The nearest:',
      "post { id: 1, title: 'First', authorId: 1 } differs in title",
      "post { id: 2, title: 'Unlike', authorId: 1 } differs in title",
    );
    await fails(
      () => expect('post').toHaveRowCount(0, { title: 'First' }),
      "Expected post to have 0 rows where { title: 'First' }.",
      'It has 1:',
      "post { id: 1, title: 'First' }",
    );
  });

  test('refuses mistakes', async () => {
    defineFactory('money', { model: class Money {} });
    await refuses('pots', 'toHaveRow', [{}], 'Did you mean "post"?');
    await refuses('money', 'toHaveRow', [{}], 'makes no records of a database');
    await refuses(author(), 'toHaveRow', [{}], 'a model or a scope');
    for (const [where, message] of [
      [undefined, 'needs a where'],
      [author(), 'needs a where'],
      [{ titel: 'A' }, 'Did you mean "title"?'],
      [{ title: undefined }, 'for "title"'],
      [{ title: expect.any(String) }, 'for "title"'],
      [{ title: { contains: 'A' } }, 'compares for equality'],
      [{ id: [1, 2] }, 'compares for equality'],
      [{ id: '1st' }, 'a value that "id" can hold'],
      [{ authorId: author() }, 'for "authorId"'],
      [{ author: 1 }, /a record of user for "author"/i],
      [{ author: { name: 'Ada' } }, /a record of user for "author"/i],
      [{ author: { id: 1, name: 'Grace' } }, hasPlainRows ? 'Grace' : 'for "author"'],
      [{ author: await create('account') }, /a record of user for "author"/i],
      [{ author: build('user') }, 'is not saved'],
    ]) {
      await refuses('post', 'toHaveRow', [where], message);
    }
  });
});

describe('toChangeCount', () => {
  test('passes by any or a given amount, and keeps the rows', async () => {
    await expect(() => create('user')).toChangeCount('user');
    await expect(() => createPair('user')).toChangeCount(subject('user'), 2);
    await expect(() => create('user')).not.toChangeCount('post');
    await expect(() => create('user')).toChangeCount('user', 0, { admin: true });
    await expect(() => sql('DELETE FROM users WHERE id > 1')).toChangeCount('user', -4);
  });

  test("passes on the function's own error, also under .not", async () => {
    const error = new RangeError('own');
    await expect(expect(() => Promise.reject(error)).not.toChangeCount('user')).rejects.toBe(error);
  });

  test('fails with the counts', async () => {
    await fails(
      () => expect(() => {}).toChangeCount('user', 1),
      'Expected the function to change the number of user rows by 1.',
      'It stayed at 0.',
    );
    await fails(
      () => expect(() => createPair('user')).not.toChangeCount('user'),
      'Expected the function not to change the number of user rows.',
      'It changed by 2, from 0 to 2.',
    );
  });

  test('refuses mistakes', async () => {
    await refuses(Promise.resolve(), 'toChangeCount', ['user'], /a function to run.* a promise/);
    await refuses(() => {}, 'toChangeCount', [42], 'needs a model to count');
    await refuses(() => {}, 'toChangeCount', ['user', { by: 1 }], 'a whole number');
  });
});

describe('toChangeAttribute', () => {
  const product = given('product', { code: 'A', price: '0.10' });
  const setting = (change) => () => sql(`UPDATE products SET ${change}`);

  test('reads the row, and leaves the record alone', async () => {
    await expect(setting("code = 'B'")).toChangeAttribute(product(), 'code', {
      from: 'A',
      to: 'B',
    });
    await expect(setting("code = 'B'")).not.toChangeAttribute(product(), 'code');
    await expect(setting("code = 'C'")).not.toChangeAttribute(product(), 'listedAt');
    expect(product().code).toBe('A');
    await refuses(
      () => sql('DELETE FROM products'),
      'toChangeAttribute',
      [product(), 'code'],
      'has no row',
    );
  });

  test('compares decimals and big integers exactly', async () => {
    const change = { from: '0.100', to: 0.3, by: 0.2 };
    await expect(setting('price = price + 0.2')).toChangeAttribute(product(), 'price', change);
    await setting('views = 9007199254740992')();
    const exact = { to: 9007199254740993n, by: 1 };
    await expect(setting('views = views + 1')).toChangeAttribute(product(), 'views', exact);
  });
});

test("the query matchers count the application's statements", async () => {
  await all('post');
  await expect(() => all('post')).toMakeQueries(1);
  const populate = (count) => createList('post', count);
  await expect(() => all('post')).toMakeConstantQueries(populate);
  const oneByOne = async () => {
    for (const { id } of await all('post'))
      await sql(`SELECT * FROM comments WHERE post_id = ${id}`);
  };
  await expect(oneByOne).not.toMakeConstantQueries(populate);
});
