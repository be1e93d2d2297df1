const { build, buildStubbed, create, createList } = require('factory-jest');
const { fails, refuses } = require('../matching.cjs');
const { all, counts, hasPlainRows, sql, stored } = require('./support.cjs');

describe('toBePersisted', () => {
  test('asks the database, by any kind of key', async () => {
    const [postTag, school] = [await create('postTag'), await create('school')];
    for (const record of [postTag, postTag.post, school]) await expect(record).toBePersisted();
    await sql('DELETE FROM post_tags');
    await fails(
      () => expect(postTag).toBePersisted(),
      'Expected postTag { postId: 1, tagId: 1 } to be persisted.',
      'Its row is not in the database.',
    );
  });

  test('is false for a built record or a stub, even with the id of a row', async () => {
    const { id } = await create('user');
    await expect(build('user', { id })).not.toBePersisted();
    await expect(buildStubbed('user', { id })).not.toBePersisted();
  });
});

test('a matcher on an object whose model it cannot know names toHaveRow', async () => {
  const row = { ...(await create('tag')) };
  for (const matcher of ['toBePersisted', 'toBeSoftDeleted', 'toBeValidRecord']) {
    await refuses(row, matcher, [], 'toHaveRow');
  }
  await refuses(row, 'toHaveValidationError', ['name'], 'toHaveRow');
  await refuses(row, 'toBeSameRecord', [row], 'toHaveRow');
  await refuses(() => {}, 'toChangeAttribute', [row, 'name'], 'toHaveRow');
});

test('toBeSoftDeleted throws where there is no soft delete', async () =>
  refuses(await create('user'), 'toBeSoftDeleted', [], 'has no soft delete'));

describe('toBeValidRecord', () => {
  test('passes with unsaved parents and for a stub, and leaves no trace', async () => {
    const comment = build('comment');
    await expect(comment).toBeValidRecord();
    await expect(buildStubbed('product')).toBeValidRecord();
    expect([comment.id ?? null, comment.post.id ?? null]).toEqual([null, null]);
    expect(await counts('comment', 'post')).toEqual([0, 0]);
    await expect(await create('product')).toBeValidRecord();
  });

  test('fails with the value that is refused', async () => {
    await fails(
      () => expect(build('post', { title: null })).toBeValidRecord(),
      'Expected an unsaved post to be valid.',
      /^title: null - .*null/i,
    );
    await expect(buildStubbed('post', { title: null })).not.toBeValidRecord();
    await expect(build('comment', { post: null })).not.toBeValidRecord();
  });

  if (hasPlainRows) {
    test('takes the database for the validation', async () => {
      const [tag, other] = await createList('tag', 2);
      await expect(build('tag', { name: tag.name })).not.toBeValidRecord();
      await expect(Object.assign(other, { name: tag.name })).not.toBeValidRecord();
      await expect(build('post', { status: 'odd' })).not.toBeValidRecord();
      await expect(buildStubbed('product', { stock: 1 })).not.toBeValidRecord();
      await expect(build('comment', { post: { title: null } })).not.toBeValidRecord();
      await sql(`DELETE FROM tags WHERE id = ${other.id}`);
      await expect(other).not.toBeValidRecord();
    });
  }
});

describe('toHaveValidationError', () => {
  test('sees each kind of constraint, and lays it to its own attribute', async () => {
    const { email } = await create('user', { email: 'ada@example.com' });
    for (const [record, name, message, innocent] of [
      [build('post', { title: null }), 'title', /null/i, 'body'],
      [build('user', { email }), 'email', /unique/, 'name'],
      [build('post', { status: 'odd' }), 'status', 'post_status', 'title'],
      [build('post', { status: 'odd' }), 'post_status', undefined, 'author'],
      [build('post', { authorId: 404 }), 'author', /foreign key/i, 'id'],
    ]) {
      await expect(record).toHaveValidationError(name, message);
      await expect(record).not.toHaveValidationError(innocent);
    }
    expect(await counts('user', 'post')).toEqual([1, 0]);
  });

  test.each([build, buildStubbed])('sees all that are broken at once (%#)', async (make) => {
    const { code } = await create('product');
    const product = make('product', { code, price: '-0.01', stock: 4, listedAt: null });
    for (const name of ['code', 'price', 'stock', 'listedAt', 'product_price']) {
      await expect(product).toHaveValidationError(name);
    }
    for (const name of ['views', 'picture', 'id'])
      await expect(product).not.toHaveValidationError(name);
  });

  test("sees a value that does not fit the column's type", async () => {
    const user = build('user', { name: 'n'.repeat(101), age: 2 ** 40 });
    for (const name of ['name', 'age']) {
      await (
        process.env.DIALECT === 'sqlite' ? expect(user).not : expect(user)
      ).toHaveValidationError(name);
    }
    await expect(user).not.toHaveValidationError('email');
  });

  test('takes a saved record, changed or not, and leaves its row', async () => {
    const [first, second] = [
      await create('tag', { name: 'a' }),
      await create('tag', { name: 'b' }),
    ];
    await expect(first).not.toHaveValidationError('name');
    second.name = 'a';
    await expect(second).toHaveValidationError('name');
    second.name = 'c';
    await expect(second).not.toHaveValidationError('name');
    expect(await stored('tag', 'name')).toEqual(['a', 'b']);
  });

  test("does not take a parent's refusal for the record's", () =>
    expect(build('comment', { post: { status: 'odd' } })).not.toHaveValidationError('text'));
});

describe('comparing records', () => {
  const teams = (...ids) => ids.map((id) => buildStubbed('account', { id, name: `T${id}` }));

  test('takes the rows that the application has read', async () => {
    const posts = await createList('post', 3);
    const read = await all('post');
    expect(read[0]).toBeSameRecord(posts[0]);
    expect(posts[0]).not.toBeSameRecord(read[1]);
    expect(read).toContainRecord(posts[1]);
    expect(read.slice(1)).not.toContainRecord(posts[0]);
    expect(read).toMatchRecords(posts.toReversed());
    expect(read).not.toMatchRecords(posts.slice(1));
    expect([]).toMatchRecords([]);
  });

  test("does not take another table's row, or a part of one, for that record", async () => {
    const [user, tag] = [await create('user'), await create('tag'), await create('account')];
    expect(user).not.toBeSameRecord(tag);
    await refuses([user, { id: 1 }], 'toContainRecord', [user], /a record at index 1.*toHaveRow/);
    if (!hasPlainRows) return;
    await refuses(await all('tag'), 'toContainRecord', [user], 'toHaveRow');
    // Tags and accounts have the same columns.
    await refuses(await all('account'), 'toMatchRecords', [[tag]], 'toHaveRow');
  });

  test('counts duplicates, and has a record with no key be only itself', () => {
    expect(teams(1, 2, 1)).toMatchRecords(teams(1, 1, 2));
    expect(teams(1, 2, 1)).not.toMatchRecords(teams(1, 2, 2));
    expect(teams(1, 1)).not.toMatchRecords(teams(1));
    const user = build('user');
    expect(user).toBeSameRecord(user);
    expect(user).not.toBeSameRecord(build('user'));
  });

  test('fails with what is there', async () => {
    const many = teams(...Array.from({ length: 500 }, (_, index) => index + 1));
    await fails(
      () => expect(many).toContainRecord(teams(501)[0]),
      "Expected an array of 500 records to contain account { id: 501, name: 'T501' }.",
      ...Array(10).fill(/^holds account/i),
      '… and 490 more',
    );
    await fails(
      () => expect(many).not.toContainRecord(many[1]),
      /not to contain/,
      'It is at index 1.',
    );
    await fails(
      () => expect(teams(1, 2)).toMatchRecords(teams(3, 1)),
      'Expected an array of 2 records to match the 2 given, in any order.',
      "missing account { id: 3, name: 'T3' }",
      "extra   account { id: 2, name: 'T2' }",
    );
    await fails(
      () => expect(teams(1)).not.toMatchRecords(teams(1)),
      /not to match/,
      /holds account/i,
    );
  });

  test('refuses mistakes', async () => {
    const [team] = teams(1);
    await refuses(team, 'toContainRecord', [team], 'needs an array of records');
    await refuses([], 'toContainRecord', [1], 'a record to look for');
    await refuses('all', 'toMatchRecords', [[]], 'needs an array of records as its subject');
    await refuses([], 'toMatchRecords', [team], 'an array of records to compare with');
  });
});
