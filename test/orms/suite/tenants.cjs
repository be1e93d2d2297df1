const { association, build, create, createList, defineFactory } = require('factory-jest');
const { all, counts, stored, useFactories } = require('./support.cjs');

describe('a composite key', () => {
  useFactories();

  test('has a record and its parent agree, from either end', async () => {
    const plan = await create('plan', { subscriptions: [{}] });
    await create('subscription');
    await create('subscription', { plan });
    await create('subscription', { account: plan.account });
    await create('invoice', { account: plan.account, subscription: build('subscription') });
    expect(await stored('subscription', 'accountId')).toEqual([1, 2, 1, 1, 3]);
    expect(await stored('plan', 'accountId')).toEqual([1, 2, 1, 3]);
  });
});

describe('one for a graph', () => {
  useFactories(() => {
    defineFactory('account', { onePerGraph: true });
    defineFactory('invoice', {
      attributes: { account: association(), subscription: association() },
    });
  });
  const accountsOf = ({ accountId, subscription }) => [
    accountId,
    subscription.accountId,
    subscription.plan.accountId,
  ];

  test('is shared from either end, and each record of a list has its own', async () => {
    const account = await create('account', { invoices: [{}] });
    const invoices = [...account.invoices, ...(await createList('invoice', 2))];
    expect(invoices.map(accountsOf)).toEqual([1, 2, 3].map((id) => [id, id, id]));
  });

  test('comes from whatever was passed: a record, a row that was read, or a key', async () => {
    const subscription = await create('subscription');
    const { plan, account } = subscription;
    const [[readAccount], [readSubscription]] = [await all('account'), await all('subscription')];
    for (const overrides of [
      { account },
      { account: readAccount },
      { accountId: account.id },
      { subscription },
      { subscription: readSubscription },
      { subscriptionId: subscription.id },
      { subscription: { plan } },
    ]) {
      await create('invoice', overrides);
    }
    expect(await stored('invoice', 'accountId')).toEqual(Array(7).fill(1));
    expect(await counts('account')).toEqual([1]);
  });
});
