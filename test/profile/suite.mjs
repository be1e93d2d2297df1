// A suite with one test or block for each thing that the profiler has to get right.
import { factories, sampleApp } from '../support/sample-app.mjs';

const moreFactories = `${factories.replace('association,', 'association, create,')}
const pause = () => new Promise((resolve) => setTimeout(resolve, 50));
defineFactory('blogger', {
  parent: 'user',
  async afterCreate(author) {
    await User.count();
    await create('post', { author });
  },
});
defineFactory('sleeper', { parent: 'user', afterCreate: pause });
defineFactory('stuck', { model: Object, afterCreate: (_, { until }) => until?.promise });
defineFactory('patient', { parent: 'user', transient: { until: null } });
defineFactory('unsaved', { parent: 'user', skipCreate: true });
`;

const counts = `test('uses no factory', () => {});
test('creates a post', () => create('post'));
test('creates a list', async () => void (await createList('post', 20)));
test('saves nothing', async () => {
  build('post');
  buildStubbed('user');
  await create('unsaved');
});
test('has a hook that waits', async () => void (await create('blogger')));
test('only probes', () => expect('post').toBeValidFactory({ traits: true }));
test.skip('is skipped', () => create('post'));
describe('a block', () => {
  givenOnce('post');
  test('shares its rows', () => {});
});
`;

const queries = `import { User } from '../src/models.js';
test('queries afterwards', async () => {
  await create('user');
  await User.sequelize.transaction((transaction) => User.count({ transaction }));
});
test('queries only before', async () => {
  await User.destroy({ where: {} });
  await create('user');
});
test('queries meanwhile', async () => {
  await create('user');
  await User.destroy({ where: {} });
  await Promise.all([create('user'), User.count()]);
});
test('expects a refusal', async () => {
  const { email } = await create('user');
  await expect(create('user', { email })).rejects.toThrow();
});
test('asks a matcher', async () => expect(await create('user')).toBePersisted());
test('finds what it created', async () => {
  await create('user', { name: 'Ada' });
  await findOrCreate('user', { name: 'Ada' });
});
test('times out in a factory', async () => {
  await create('stuck', { until: { promise: new Promise(() => {}) } });
}, 100);
test('sleeps side by side', async () => {
  await Promise.all(Array.from({ length: 10 }, () => create('sleeper')));
  await User.count();
});
test('moves a fake clock', async () => {
  runner.useFakeTimers();
  await create('user', { name: () => (runner.advanceTimersByTime(86_400_000), 'Ada') });
  await User.count();
});
afterEach(() => void runner.useRealTimers());
`;

const setup = `import { User } from '../src/models.js';
afterEach(async () => void (await User.count()));
describe('declared', () => {
  const author = given('user', 'admin');
  given('post', { author, title: 'a secret' });
  test.each([1, 2, 3])('%i', () => {});
});
describe('by hand', () => {
  let gap = 0;
  beforeEach(async () => {
    // As on a server, whose counters a rollback does not rewind.
    await User.create({ id: (gap += 100), name: 'gap', email: 'gap' });
    const author = await create('user');
    await createPair('post', { authorId: author.id });
    await create('post', { author });
  });
  test.each([1, 2])('%i', () => {});
});
describe('with awkward values', () => {
  const until = { big: 1n, bytes: Buffer.from('a'), get never() { throw new Error('read'); } };
  until.self = until;
  for (let n = 0; n < 20_000; n++) until.deep = [until.deep];
  given('patient', { until });
  test.each([1, 2, 3, 4])('%i', () => {});
});
describe('with other values', () => {
  beforeAll(() => void User.addHook('beforeSave', 'slow', () => new Promise((done) => setTimeout(done, 50))));
  afterAll(() => void User.removeHook('beforeSave', 'slow'));
  test.each(['a', 'b'])('%s', async (name) => {
    await create('post', { author: await create('user', { name }) });
  });
});
`;

const late = `import heavy from 'heavy';
void heavy;
test('runs before the library is loaded', () => {});
test.each([1, 2])('creates %i', async () => void (await create('user')));
`;

export const suite = {
  ...sampleApp,
  'test/factories.js': moreFactories,
  'test/counts.test.js': counts,
  'test/queries.test.js': queries,
  'test/setup.test.js': setup,
  'test/late.test.js': late,
};

/** Installed as they are, whatever the runner. */
export const packages = {
  'node_modules/heavy/package.json': '{}',
  'node_modules/heavy/index.js': "require('heavy-inside');",
  'node_modules/heavy-inside/package.json': '{}',
  'node_modules/heavy-inside/index.js':
    'const start = process.cpuUsage();\nwhile (process.cpuUsage(start).user < 200_000);',
};
