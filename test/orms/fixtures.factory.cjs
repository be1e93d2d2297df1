const { createList, defineFixtures } = require('factory-jest');

defineFixtures({
  money: async () => ({
    rates: await createList('rate', 2, (at) => ({
      market: 7n,
      day: new Date(1e12 + at),
      cents: at + 1,
    })),
    since: new Date(0),
    total: 2n ** 60n,
    seal: Buffer.from('abc'),
  }),
});
