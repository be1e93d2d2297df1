import {
  attributesFor,
  build,
  create,
  createList,
  defineDefaults,
  defineFactory,
  sequence,
} from 'factory-jest';
import { blog, useModels } from './database.mjs';

const db = useModels(blog);

describe('hooks', () => {
  test('create runs its phases in order, with the children before afterCreate', async () => {
    const log = [];
    const note = (name) => async (user) =>
      log.push([name, user?.isNewRecord, await db.Post.count()]);
    const names = ['beforeBuild', 'afterBuild', 'beforeCreate', 'afterCreate', 'afterStub'];
    defineFactory('user', {
      attributes: { name: () => String(log.length), posts: [{ title: 'T' }] },
      ...Object.fromEntries(names.map((name) => [name, note(name)])),
    });
    expect((await create('user')).name).toBe('1');
    expect(log).toEqual([
      ['beforeBuild', undefined, 0],
      ['afterBuild', true, 0],
      ['beforeCreate', true, 0],
      ['afterCreate', false, 1],
    ]);
  });

  test('build runs only its own, attributesFor none, and one listed twice runs twice', () => {
    const [hook, other] = [vi.fn(), vi.fn()];
    defineFactory('user', {
      afterBuild: [hook, hook],
      beforeCreate: other,
      afterCreate: other,
      afterStub: other,
    });
    attributesFor('user');
    build('user');
    expect([hook.mock.calls.length, other.mock.calls.length]).toEqual([2, 0]);
  });

  test('get the record, attributes that can be spread, and the run', async () => {
    const afterCreate = vi.fn();
    defineFactory('user', { transient: { count: 2 }, attributes: { name: 'Ada' }, afterCreate });
    const user = await create('user', { age: 3 });
    const [record, attributes, run] = afterCreate.mock.calls[0];
    expect([record, run, { ...attributes }]).toEqual([
      user,
      { strategy: 'create' },
      { name: 'Ada', age: 3 },
    ]);
    expect([attributes.count, attributes.id]).toEqual([2, user.id]);
  });

  test('can make children from a transient count', async () => {
    defineFactory('user', {
      transient: { count: 2 },
      afterCreate: (author, { count }) => createList('post', count, { author, title: 'T' }),
    });
    expect(await (await create('user', { count: 3 })).countPosts()).toBe(3);
  });

  test('that are async make build name build.async', async () => {
    defineFactory('user', { afterBuild: async (user) => (user.age = await 4) });
    expect(() => build('user')).toThrow(/its afterBuild is async.*build\.async/);
    expect((await build.async('user')).age).toBe(4);
  });
});

describe('toCreate and skipCreate', () => {
  test('toCreate replaces the save, sees transients, and its result is ignored', async () => {
    defineFactory('user', {
      transient: { age2: 5 },
      toCreate: async (user, { age2 }) => (user.age = age2),
    });
    expect(await create('user')).toMatchObject({ age: 5, isNewRecord: true });
  });

  test('skipCreate saves nothing but runs the hooks, until a higher layer says otherwise', async () => {
    const afterCreate = vi.fn();
    defineDefaults({ skipCreate: true, afterCreate });
    defineFactory('user', {
      traits: { own: { toCreate: (user) => user.save() }, usual: { skipCreate: false } },
    });
    const users = [
      await create('user'),
      await create('user', 'own'),
      await create('user', 'usual'),
    ];
    expect(users.map((user) => user.isNewRecord)).toEqual([true, false, false]);
    expect(afterCreate).toHaveBeenCalledTimes(3);
  });
});

describe('initializeWith', () => {
  class Report {
    assigned = [];
    constructor(title) {
      this.heading = title;
    }
    set title(_) {
      this.assigned.push('title');
    }
    set word(_) {
      this.assigned.push('word');
    }
  }

  test('what it reads is not assigned again, unlike what it reads only indirectly', () => {
    const word = vi.fn(() => 'Q');
    defineFactory(Report, {
      transient: { mark: '!' },
      attributes: { word, n: sequence(), title: ({ word, n }) => word + n },
      initializeWith: ({ title, mark }, Model) => new Model(title + mark),
    });
    defineFactory('annual', { parent: 'report', attributes: { word: 'Y' } });
    expect(build('report')).toMatchObject({ heading: 'Q1!', assigned: ['word'] });
    expect([build('annual').heading, build('report', { title: 'T' }).heading]).toEqual([
      'Y2!',
      'T!',
    ]);
    expect(word).toHaveBeenCalledTimes(2);
  });

  test('spreading gives all but the transients, and uses them up', () => {
    defineFactory(Report, {
      transient: { t: 1 },
      attributes: { word: 'w', attributes: 2 },
      initializeWith: (all) => new Report({ ...all }),
    });
    expect({ ...build('report') }).toStrictEqual({
      heading: { word: 'w', attributes: 2 },
      assigned: [],
    });
  });

  test('may find a record, and read what the model lacks', async () => {
    defineFactory('user', {
      attributes: { login: 'ada', age: 1 },
      initializeWith: async ({ login }, User) =>
        (await User.findOrBuild({ where: { name: login } }))[0],
    });
    await create('user');
    await create('user', { age: 2 });
    expect(await db.User.findAll()).toMatchObject([{ name: 'ada', age: 2 }]);
  });

  test('must return the record', () => {
    defineFactory('user', { initializeWith() {} });
    expect(() => build('user')).toThrow('must return the record, not undefined');
  });
});
