import {
  association,
  attributesFor,
  build,
  create,
  defineDefaults,
  defineFactory,
  defineTrait,
} from 'factory-jest';
import fc from 'fast-check';
import { DataTypes } from 'sequelize';
import { clearDefinitions } from '../../src/factory';
import { blog, INTEGER, STRING, useModels } from './database.mjs';

useModels((sequelize) => {
  blog(sequelize);
  sequelize.define('Ticket', {
    state: DataTypes.ENUM('open', 'closed', 'none'),
    level: { type: STRING, validate: { isIn: { args: [['low', 'none']], msg: 'No' } } },
    stars: { type: INTEGER, validate: { isIn: [[1, 2]] } },
  });
});
const plain = (name, definition) => defineFactory(name, { model: Object, ...definition });

test('traits apply when asked, left to right, under overrides, and leave no trace', () => {
  plain('thing', {
    attributes: { a: 0 },
    traits: { a: { a: 1 }, two: { attributes: { a: 2 } }, 3: { a: 3 } },
  });
  const calls = [['a', 'two'], ['two', 'a'], [3], ['a', { a: null }], []];
  expect(calls.map((args) => build('thing', ...args).a)).toEqual([2, 1, 3, null, 0]);
});

test("a global trait reads the factory's attributes, and a local one shadows it", () => {
  defineTrait('loud', { shout: ({ word }) => word.toUpperCase() });
  plain('thing', { attributes: { word: 'hi' } });
  plain('quiet', { traits: { loud: { shout: 'no' } } });
  expect([build('thing', 'loud').shout, build('quiet', 'loud').shout]).toEqual(['HI', 'no']);
});

test("a child's trait shadows its parent's, also where an inherited trait names it", () => {
  plain('parent', { traits: { outer: { use: ['inner'] }, inner: { a: 'parent' }, own: { b: 1 } } });
  defineFactory('child', { parent: 'parent', traits: { inner: { a: 'child' } } });
  defineFactory('grandchild', { parent: 'child', use: ['own'] });
  const made = ['parent', 'grandchild', 'parent'].map((name) => build(name, 'outer'));
  expect(made).toEqual([{ a: 'parent' }, { a: 'child', b: 1 }, { a: 'parent' }]);
});

test("a trait that the parent applied keeps the parent's version", () => {
  plain('parent', { use: ['t'], traits: { t: { a: 'parent' } } });
  defineFactory('child', { parent: 'parent', traits: { t: { a: 'child' } } });
  expect([build('child').a, build('child', 't').a]).toEqual(['parent', 'child']);
});

test('an association takes traits and overrides', () => {
  defineFactory('user', { traits: { admin: { admin: true }, old: { age: 90 } } });
  defineFactory('post', {
    attributes: { author: association('user', 'admin', 'old', { name: 'Ada' }) },
  });
  expect(build('post').author).toMatchObject({ admin: true, age: 90, name: 'Ada' });
  expect(build('post', { author: { age: 1 } }).author).toMatchObject({
    admin: true,
    age: 1,
    name: 'Ada',
  });
});

test('each enum value is a trait, unless one is written or two columns share it', () => {
  defineFactory('ticket', { traits: { closed: { level: 'none' } } });
  expect(attributesFor('ticket', 'open', 'low', 2)).toEqual({
    state: 'open',
    level: 'low',
    stars: 2,
  });
  expect(attributesFor('ticket', 'closed')).toEqual({ level: 'none' });
  expect(() => build('ticket', 'none')).toThrow('the trait "none" is for: state or level');
});

test('an unknown trait is reported at use, with who named it', () => {
  plain('other', { traits: { theirs: {} } });
  plain('thing', { traits: { admin: {}, outer: { use: ['theirs'] } } });
  expect(() => build('thing', 'admn')).toThrow(
    'Factory "thing" has no trait "admn". Did you mean "admin"?',
  );
  expect(() => build('thing', 'outer')).toThrow(
    /no trait "theirs"[^]*used by Trait "outer"[^]*traits +admin, outer/,
  );
});

test('traits that use each other are reported with their path', () => {
  plain('thing', { traits: { a: { use: ['b'] }, b: { use: ['a'] }, self: { use: ['self'] } } });
  expect(() => build('thing', 'a')).toThrow('use each other: a > b > a.');
  expect(() => build('thing', 'self')).toThrow('self > self');
});

test('over random stacks of layers, values take the last and hooks all run once, in order', async () => {
  const keys = ['a', 'b', 'c', 'initializeWith', 'toCreate'];
  const picks = fc.array(fc.nat(4), { maxLength: 3 });
  const layer = fc.record({ sets: fc.subarray(keys), uses: picks });
  const stack = fc.record({
    traits: fc.array(fc.tuple(layer, fc.boolean()), { minLength: 5, maxLength: 5 }),
    defaults: fc.array(layer, { maxLength: 2 }),
    factories: fc.array(layer, { minLength: 1, maxLength: 4 }),
    call: picks,
    overrides: fc.subarray(['a', 'b']),
  });
  const check = async ({ traits, defaults, factories, call, overrides }) => {
    clearDefinitions();
    const log = [];
    const layers = {};
    // A trait uses only earlier ones, and the defaults only global ones, whose index is even.
    const define = (id, { sets, uses }, mayUse) => {
      const use = uses.filter(mayUse).map((n) => `t${n}`);
      layers[id] = { sets, use };
      return {
        use,
        attributes: Object.fromEntries(
          sets.filter((key) => key.length === 1).map((key) => [key, id]),
        ),
        initializeWith: sets.includes('initializeWith')
          ? () => ({ initializeWith: id })
          : undefined,
        toCreate: sets.includes('toCreate') ? (record) => (record.toCreate = id) : undefined,
        afterBuild: () => log.push(`built ${id}`),
        afterCreate: async () => log.push(`created ${id}`),
      };
    };
    const local = {};
    traits.forEach(([each], n) => {
      const trait = define(`t${n}`, each, (other) => other < n);
      if (n % 2 === 0) defineTrait(`t${n}`, trait);
      else local[`t${n}`] = trait;
    });
    defaults.forEach((each, n) =>
      defineDefaults(define(`d${n}`, each, (other) => other % 2 === 0)),
    );
    factories.forEach((each, n) => {
      const base = n === 0 ? { model: Object, traits: local } : { parent: `f${n - 1}` };
      defineFactory(`f${n}`, { ...base, ...define(`f${n}`, each, () => true) });
    });

    const expand = (id) => [...layers[id].use.flatMap(expand), id];
    const given = call.map((n) => `t${n}`);
    const order = [
      ...defaults.map((_, n) => `d${n}`),
      ...factories.map((_, n) => `f${n}`),
      ...given,
    ].flatMap(expand);
    const mine = Object.fromEntries(overrides.map((key) => [key, 'override']));
    const values = Object.fromEntries(
      order.flatMap((id) => layers[id].sets.map((key) => [key, id])),
    );
    expect(await create(`f${factories.length - 1}`, ...given, mine)).toEqual({
      ...values,
      ...mine,
    });
    expect(log).toEqual(
      ['built', 'created'].flatMap((phase) => [...new Set(order)].map((id) => `${phase} ${id}`)),
    );
  };
  await fc.assert(fc.asyncProperty(stack, check), { seed: 3, numRuns: 300 });
});
