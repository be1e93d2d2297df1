const api = require('factory-jest');
const {
  all,
  counts,
  hasPlainRows,
  internal,
  sql,
  statementsOf,
  stored,
  subject,
} = require('./support.cjs');

const { association, build, create, createList, fixture, given, givenOnce, useDefault } = api;

describe('given', () => {
  const author = given('user', { name: 'Ada' });
  const post = given('post', { author, title: 'Outer' });
  const tag = given(subject('tag'));
  const comment = given.lazy('comment', { post });
  const stub = given.stubbed('post');

  test.each([1, 2])('makes its rows anew for each test (%i)', async () => {
    expect([await stored('user', 'name'), post().authorId, tag().id]).toEqual([['Ada'], 1, 1]);
    expect(await counts('post', 'comment')).toEqual([1, 0]);
    expect((await comment()).post).toBe(post());
    expect(stub().id).toEqual(expect.any(Number));
    await sql("UPDATE users SET name = 'Changed'");
  });

  describe('overridden', () => {
    const other = given('user', { name: 'Grace' });
    post.override({ author: other });
    test('is made with the new value', () =>
      expect([post().title, post().author.name]).toEqual(['Outer', 'Grace']));
  });
});

describe('givenOnce', () => {
  const user = givenOnce('user', { name: 'Ada', posts: [{ title: 'one' }, { title: 'two' }] });
  const post = givenOnce('post', { author: user });
  const product = givenOnce('product', { picture: Buffer.from('abc'), views: 7n, price: '1.50' });
  const draft = givenOnce(() => build('comment'));
  const closure = givenOnce(async () => {
    const held = [await create('tag', { name: 'held' }), build('tag', { name: 'built' })];
    return [() => held];
  });

  test.each([1, 2])('is pristine after whatever an earlier test did (%i)', async () => {
    const { picture, views, price, listedAt } = product();
    expect([String(Buffer.from(picture)), String(views), Number(price)]).toEqual(['abc', '7', 1.5]);
    expect(+new Date(listedAt)).toBeGreaterThan(0);
    expect([user().name, ...user().posts.map(({ title }) => title)]).toEqual(['Ada', 'one', 'two']);
    expect(closure()[0]().map(({ name }) => name)).toEqual(['held', 'built']);
    expect(await stored('user', 'name')).toEqual(['Ada']);

    picture.fill(0);
    listedAt.setTime?.(0);
    user().name = 'Changed';
    user().posts.pop();
    user().posts[0].title = 'changed';
    for (const tag of closure()[0]()) tag.name = 'changed';
    await sql("UPDATE users SET name = 'Changed'");
  });

  test('copies with no query, and keeps records pointing at each other', async () => {
    expect(await statementsOf(() => expect(post().author).toBe(user()))).toEqual([]);
  });

  test('gives a copy that is still a record of its model, saved or not', async () => {
    await expect(post().author).toBePersisted();
    await expect(draft()).not.toBePersisted();
    await expect(draft()).toBeValidRecord();
    expect((await create('comment', { post })).postId).toBe(post().id);
    if (hasPlainRows) expect(post()).toEqual((await all('post'))[2]);
  });
});

describe('useDefault', () => {
  const accountOf = async (...args) => (await create('plan', ...args)).accountId;

  describe('with a givenOnce', () => {
    const account = givenOnce('account', { name: 'Shared' });
    const declaredAbove = given('plan');
    useDefault(account);
    const declaredBelow = givenOnce('plan');

    test('stands in at any depth, under create and build', async () => {
      expect((await create('subscription')).plan.accountId).toBe(account().id);
      expect(build('plan').accountId).toBe(account().id);
      expect(declaredBelow().accountId).toBe(account().id);
    });

    test.each([1, 2])("attaches this test's own copy (%i)", () => {
      expect(declaredAbove().account).toBe(account());
      expect(account().name).toBe('Shared');
      declaredAbove().account.name = 'Changed';
    });

    test('leaves an association that asks for something', async () => {
      expect(await accountOf({ account: { name: 'Own' } })).not.toBe(account().id);
      const asking = association('account', { name: 'Own' });
      expect(await accountOf({ account: asking })).not.toBe(account().id);
    });

    test.each([1, 2])('gives way to one set in a test, for that test (%i)', async () => {
      expect(await accountOf()).toBe(account().id);
      const other = await create('account');
      useDefault(other);
      expect(await accountOf()).toBe(other.id);
    });
  });

  test('ends with its block', async () => expect(await accountOf()).not.toBe(await accountOf()));

  test('refuses an object whose model it cannot know', () =>
    expect(() => useDefault({ id: 1, name: 'Read' })).toThrow('cannot tell which model'));
});

describe('fixtures', () => {
  test.each([1, 2])('are found afresh, by a key of a bigint and a time (%i)', async () => {
    const { rates, ...rest } = await fixture('money');
    expect(rates.map(({ cents }) => cents)).toEqual([1, 2]);
    expect(rest).toEqual({ since: new Date(0), total: 2n ** 60n, seal: Buffer.from('abc') });
    await expect(rates[1]).toBePersisted();
    await sql('UPDATE rates SET cents = cents + 10');
    expect((await fixture('money')).rates[0].cents).toBe(11);
  });

  test('say so when the row is deleted', async () => {
    await sql('DELETE FROM rates');
    await expect(fixture('money')).rejects.toThrow('row of fixture "money" has been deleted');
  });
});

test("a failure's lines have the records and the application's statements", async () => {
  await createList('comment', 2);
  await sql("SELECT * FROM users WHERE name = 'secret'");
  const scope = internal('scope/stack').currentScope();
  const lines = internal('debug/failure-lines').failureLines(scope).trim().split('\n');
  expect(lines[0]).toBe('Records made: post #1 #2, comment #1 #2');
  expect(lines).toContain('  SELECT * FROM users WHERE name = ?');
});
