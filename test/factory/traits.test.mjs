import { association, attributesFor, build, defineFactory, defineTrait } from 'factory-jest';
import { DataTypes } from 'sequelize';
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
