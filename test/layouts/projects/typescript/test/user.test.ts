import { User } from '../src/models';

test.each([1, 2])('creates and rolls back, %i', async () => {
  const user: User = await create('user');
  expect(user).toBeInstanceOf(User);
  expect([user.name, await User.count()]).toEqual(['User 1', 1]);
  await expect(user).toBePersisted();
});

test('knows the names of the factories', () => {
  // @ts-expect-error Where types are checked, this shows that the generated ones are seen.
  expect(() => build('usr')).toThrow('Did you mean "user"?');
});
