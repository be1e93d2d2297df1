/** Tests that fail on a record with a cycle, a BigInt and a blob. */
export const failOnAwkwardRecords = (label) => {
  const user = given(async () => {
    const made = await create('user', { posts: [{}] });
    made.posts[0].author = made.posts[0].dataValues.author = made;
    return made.set({ name: 'x'.repeat(200), karma: 2n ** 60n, avatar: Buffer.alloc(100_000) });
  });

  test(`${label} same`, () => expect(user()).toBeSameRecord(user().posts[0]));
  test(`${label} match`, () => expect([user()]).toMatchRecords(user().posts));
  test(`${label} subject`, () => expect({ user: user(), big: 1n }).toBePersisted());
  test(`${label} valid`, async () => {
    await expect(user()).not.toBeValidRecord(); // async failure
  });
  test(`${label} blob`, () =>
    expect(() => user().save({ fields: ['avatar'] })).toChangeAttribute(user(), 'avatar', {
      to: 1n,
    }));
};
