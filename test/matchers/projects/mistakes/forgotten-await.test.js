import { User } from '../models.js';

const user = givenOnce('user');
const calls = {
  toBeValidFactory: () => ['user'],
  toRequire: () => ['user', 'name'],
  toRequireUnique: () => ['user', 'email'],
  toHaveDeleteRule: () => ['comment', 'post', 'cascade'],
  toBeValidRecord: () => [user()],
  toHaveValidationError: () => [build('post', { title: '' }), 'title'],
  toBePersisted: () => [user()],
  toBeSoftDeleted: () => [build('post')],
  toHaveRow: () => [User, {}],
  toHaveRowCount: () => [User, 1],
  toChangeCount: () => [() => create('user'), User],
  toChangeAttribute: () => [() => user().update({ name: 'A' }), user(), 'name'],
  toMakeQueries: () => [() => {}, 0],
  toMakeConstantQueries: () => [() => {}, () => {}],
};

for (const [matcher, call] of Object.entries(calls)) {
  test(`forgotten ${matcher}`, () => {
    const [subject, ...args] = call();
    expect(subject)[matcher](...args);
  });
}

test('forgotten under not', () => {
  expect(user()).not.toBePersisted(); // not
});
test('forgotten in a test that goes on for long', async () => {
  expect(user()).toBeValidRecord();
  await new Promise((resolve) => setTimeout(resolve, 50));
});
// Vitest awaits this one itself, and warns.
(typeof vi === 'undefined' ? test : test.skip)('forgotten after resolves', async () => {
  expect(Promise.resolve('comment')).resolves.toBeValidFactory();
  await Promise.resolve();
});
(typeof vi === 'undefined' ? test : test.skip)('forgotten, and cut off midway', async () => {
  await new Promise((inserted) => {
    User.addHook('afterCreate', 'signal', () => inserted());
    expect(Promise.resolve('comment')).resolves.toBeValidFactory();
  });
  User.removeHook('afterCreate', 'signal');
});
test('forgotten as a soft assertion', () => {
  (expect.soft ?? expect)(user()).toBePersisted();
});
describe('a hook', () => {
  afterEach(() => void expect(user()).toBePersisted());
  test('forgotten in afterEach', () => {});
});

test('returned', () => expect(user()).toBePersisted());
test('awaited softly', async () => void (await (expect.soft ?? expect)(user()).toBePersisted()));
test('chained', () => new Promise((done) => expect(user()).toBePersisted().then(done)));
test('awaited later', async () => {
  const assertions = [expect(user()).toBePersisted(), expect('user').toBeValidFactory()];
  await User.count();
  await Promise.all(assertions);
  expect(await User.count()).toBe(1);
});
