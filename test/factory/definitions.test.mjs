import {
  build,
  buildPair,
  create,
  defineFactory,
  defineSequence,
  defineTrait,
  modifyFactory,
  sequence,
} from 'factory-jest';
import { Sequelize } from 'sequelize';
import {
  configureFactories,
  listFactories,
  listGlobalTraits,
  listSequences,
  setAutoload,
} from '../../src/factory';
import { blog, INTEGER, required, STRING, useModels } from './database.mjs';

const db = useModels((sequelize) => {
  blog(sequelize);
  sequelize.define('line_item', { quantity: required(INTEGER) });
});

describe('models', () => {
  test('are guessed ignoring case and underscores, or named, or given', () => {
    defineFactory('LineItem');
    defineFactory('writer', { model: 'user' });
    defineFactory('editor', { model: db.User });
    const post = defineFactory(db.Post, { attributes: { title: 'T' } });
    expect(build('LineItem')).toBeInstanceOf(db.line_item);
    expect([build('writer'), build('editor')]).toEqual([expect.any(db.User), expect.any(db.User)]);
    expect([post, 'post', db.Post, db.Post.unscoped()].map((each) => build(each).title)).toEqual([
      'T',
      'T',
      'T',
      'T',
    ]);
  });

  test('may be any class, which create saves if it can', async () => {
    class Draft {
      save() {
        this.saved = true;
      }
    }
    defineFactory(Draft, { attributes: { text: 'x' } });
    expect({ ...(await create(Draft, { extra: 1 })) }).toEqual({
      text: 'x',
      extra: 1,
      saved: true,
    });
    expect(() => build(class Other {})).toThrow('The class Other has no factory');
  });

  test('that refuse an assignment fail at that factory', () => {
    defineFactory(
      class Sealed {
        get total() {
          return 1;
        }
      },
    );
    expect(() => build('sealed', { total: 2 })).toThrow(/total.*only a getter/);
  });

  test('as the first argument take their written factory, else a derived one', () => {
    defineFactory('writer', { model: db.User, attributes: { name: 'Ada' } });
    expect(build(db.User).name).toBe('Ada');
    expect(build(db.Comment)).toBeInstanceOf(db.Comment);
    defineFactory('reader', { model: db.User });
    expect(() => build(db.User)).toThrow(/Several factories make User[^]*reader, writer/);
  });

  test('are looked for on the newest instance, and with the current attributes', () => {
    defineFactory('user', { attributes: { name: 'Ada' } });
    defineFactory('fixed', { model: db.User });
    expect(build('user')).toBeInstanceOf(db.User);
    expect(() => build('fixed', { nick: 'x' })).toThrow('"nick"');

    const sequelize = new Sequelize({ dialect: 'sqlite' });
    const User = sequelize.define('User', { name: STRING });
    expect([build('user'), build(db.User)]).toEqual([expect.any(User), expect.any(db.User)]);
    db.User.init({ nick: STRING }, { sequelize, modelName: 'User' });
    expect(build('fixed', { nick: 'x' }).nick).toBe('x');
    db.User.hasMany(sequelize.define('Pet', {}), { as: 'pets' });
    expect(build('fixed', { pets: [{}] }).pets).toHaveLength(1);
  });

  test('fill what a written factory lacks only with derive', () => {
    defineFactory('lineItem');
    defineFactory('derived', { parent: 'lineItem', derive: true });
    const quantities = () => ['lineItem', 'derived'].map((name) => typeof build(name).quantity);
    expect(quantities()).toEqual(['undefined', 'number']);
    configureFactories({ derive: true });
    expect(quantities()).toEqual(['number', 'number']);
  });
});

describe('inheritance', () => {
  test('a child, defined first, takes the model and attributes and leaves its parent alone', () => {
    const admin = defineFactory('admin', {
      parent: 'user',
      attributes: { name: 'Root', admin: true },
    });
    defineFactory('user', { attributes: { name: 'Ada', email: ({ name }) => `${name}@x` } });
    defineFactory('owner', { parent: admin, attributes: { age: 1 } });
    expect(build('owner')).toMatchObject({ email: 'Root@x', admin: true, age: 1 });
    expect(build('owner')).toBeInstanceOf(db.User);
    expect(build('user')).toMatchObject({ email: 'Ada@x', admin: false });
  });

  test('a cycle or a missing parent is reported', () => {
    defineFactory('a', { parent: 'b' });
    defineFactory('b', { parent: 'a' });
    defineFactory('c', { parent: 'nobody' });
    expect(() => build('a')).toThrow('inherit from each other: a > b > a.');
    expect(() => build('c')).toThrow(/parent of factory "c" is missing.*no factory "nobody"/);
  });
});

describe('modifyFactory', () => {
  test('adds and replaces, for children too, and the last change wins', () => {
    const calls = [];
    defineTrait('aged', { age: 9 });
    defineFactory('user', {
      attributes: { name: 'A' },
      afterBuild: (user) => calls.push(user.email),
    });
    defineFactory('admin', { parent: 'user', attributes: { name: 'Root' } });
    build('admin');
    modifyFactory('user', {
      use: ['aged'],
      attributes: { email: ({ name }) => `${name}@x`, name: 'B' },
    });
    modifyFactory('user', { attributes: { name: 'C' }, afterBuild: () => calls.push('added') });
    expect(build('user')).toMatchObject({ name: 'C', age: 9 });
    expect(build('admin').name).toBe('Root');
    expect(calls).toEqual([undefined, 'C@x', 'added', 'Root@x', 'added']);
    modifyFactory('admin', { attributes: { age: 1 }, traits: { old: { age: 99 } } });
    expect([build('admin').age, build('admin', 'old').age, build('user').age]).toEqual([1, 99, 9]);
    expect(() => defineFactory('user')).toThrow('already a factory');
  });

  test("lets a child's value beat its parent's trait, whose other values stay", () => {
    defineFactory('user', {
      use: ['boss'],
      traits: { boss: { name: 'Boss', age: 60, admin: true } },
    });
    defineFactory('heir', { parent: 'user', attributes: { name: 'Heir' } });
    modifyFactory('heir', { attributes: { age: 20 } });
    expect(build('heir')).toMatchObject({ name: 'Heir', age: 20, admin: true });
    expect(build('user')).toMatchObject({ name: 'Boss', age: 60 });
  });

  test('needs a written factory', () => {
    expect(() => modifyFactory('user', {})).toThrow('There is no factory "user"');
  });
});

describe('a faulty definition', () => {
  test.each([
    [{ atributes: {} }, 'unknown key "atributes". Did you mean "attributes"?'],
    [{ afterCreat() {} }, 'Did you mean "afterCreate"?'],
    [{ name: 'Ada' }, 'An attribute goes under `attributes`.'],
    [{ traits: { t: { afterCraete() {} } } }, 'Did you mean "afterCreate"?'],
    [
      { traits: { t: { age: 1, afterBuild() {} } } },
      'Trait "t" of factory "user" has an unknown key "age"',
    ],
    [{ afterBuild: [1] }, '`afterBuild` must be a function, not 1'],
    [{ attributes: () => ({}) }, '`attributes` must be an object'],
    [{ model: undefined }, 'Check its import'],
    [{ parent: undefined }, 'give the name'],
    [{ skipCreate: true, toCreate() {} }, 'Keep one'],
  ])('%j is refused and leaves nothing behind', (definition, message) => {
    expect(() => defineFactory('user', definition)).toThrow(message);
    expect(listFactories()).toEqual([]);
  });

  test('a second name or alias shows both places', () => {
    defineFactory('user', { aliases: ['author'] });
    const places =
      /first +test\/factory\/definitions\.test\.mjs:\d+\n +second +test\/factory\/definitions/;
    expect(() => defineFactory('author')).toThrow(places);
    for (const define of [() => defineTrait('t', {}), () => defineSequence('s')]) {
      define();
      expect(define).toThrow(places);
    }
  });
});

describe('the registry', () => {
  test('is loaded once before the first lookup, and repeats a failure to load', () => {
    const load = vi.fn(() => defineFactory('user', { attributes: { name: 'Ada' } }));
    setAutoload(load);
    expect(buildPair('user')[1].name + build('user').name).toBe('AdaAda');
    expect(load).toHaveBeenCalledOnce();
    setAutoload(() => JSON.parse('{'));
    for (const name of ['user', 'post']) expect(() => build(name)).toThrow(SyntaxError);
    setAutoload(() => {});
  });

  test('lists what is written, broken factories included', () => {
    defineTrait('global', {});
    defineSequence('code', { aliases: ['pin'] });
    defineFactory('user', {
      aliases: ['author'],
      transient: { n: 1 },
      attributes: { age: sequence() },
      traits: { own: {} },
    });
    defineFactory('orphan', { parent: 'nobody' });
    expect(listFactories()).toMatchObject([
      {
        name: 'user',
        aliases: ['author'],
        model: db.User,
        writtenTraits: ['own'],
        traits: ['own', 'global'],
        attributes: ['age'],
        transients: ['n'],
      },
      { name: 'orphan', model: undefined },
    ]);
    expect(listFactories()[0].location.file).toBe(import.meta.filename);
    expect([listSequences(), listGlobalTraits()]).toEqual([
      ['code', 'pin', 'user.age'],
      ['global'],
    ]);
  });
});
