import { association } from 'factory-jest';

const accountOf = async (...args) => (await create('user', ...args)).accountId;

describe('useDefault', () => {
  describe('with a givenOnce', () => {
    const account = givenOnce('account', { name: 'Shared' });
    const declaredAbove = given('user');
    useDefault(account);
    const declaredBelow = givenOnce('user');

    test('stands in at any depth, under create and build', async () => {
      expect((await create('comment')).post.author.accountId).toBe(account().id);
      expect(build('user').accountId).toBe(account().id);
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

  describe('with a given', () => {
    const outer = given('account');
    const user = given('user');
    useDefault(outer);

    test('stands in as soon as it is made', () => expect(user().account).toBe(outer()));

    describe('and another in an inner block', () => {
      const inner = givenOnce('account');
      useDefault(inner);

      test('gives way to the inner one', async () => {
        expect([await accountOf(), user().accountId]).toEqual([inner().id, inner().id]);
      });
    });
  });

  describe('in a beforeAll', () => {
    let account;
    beforeAll(async () => useDefault((account = await create('account'))));

    test('lasts for the block', async () => expect(await accountOf()).toBe(account.id));
  });

  test('ends with its block', async () => expect(await accountOf()).not.toBe(await accountOf()));
});
