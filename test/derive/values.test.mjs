import { inspect } from 'node:util';
import { DataTypes, Sequelize } from 'sequelize';
import 'factory-jest';
import { descriptionOf } from '../../src/derive/description';
import { requirementsOf } from '../../src/derive/requirements';
import { otherValidators, validators } from './columns.mjs';

const sequelize = new Sequelize('sqlite:///:memory:', { logging: false });

function column(type, options) {
  const Model = sequelize.define('thing', { value: { type, allowNull: false, ...options } });
  return { Model, valueAt: requirementsOf(descriptionOf(Model)).columns[0].valueAt };
}
const first = (count, valueAt) => Array.from({ length: count }, (_, index) => valueAt(index + 1));

test.each(
  validators.map(([type, options]) => ({
    type,
    ...options,
    title: `${type.key} ${inspect(options.validate, { depth: 5, breakLength: Infinity })}`,
  })),
)(
  'Sequelize accepts every value for $title, and none repeats',
  async ({ type, validate, room = 1000 }) => {
    const { Model, valueAt } = column(type, { validate, unique: true });
    const values = first(room, valueAt);
    for (const value of values) await Model.build({ value }).validate();
    expect(new Set(values.map((value) => String(value).toLowerCase())).size).toBe(room);
  },
);

test.each(Object.entries(otherValidators))(
  'Sequelize accepts the values for %s',
  async (name, test) => {
    const { Model, valueAt } = column(DataTypes.STRING, { validate: { [name]: test } });
    for (const value of first(20, valueAt)) await Model.build({ value }).validate();
  },
);

test('those tables cover every validator of the installed validator.js', () => {
  const covered = [
    ...validators.flatMap(([, { validate }]) => Object.keys(validate)),
    ...Object.keys(otherValidators),
  ];
  const checks = Object.keys(Sequelize.Validator).filter((name) => /^is(?!.*Locales$)/.test(name));
  expect(checks.filter((name) => !covered.includes(name))).toEqual([]);
});

test('a value depends on its counter alone, not on what was asked before', () => {
  const make = () => column(DataTypes.STRING, { validate: { is: /^[A-Z]{2}\d{3}$/ } }).valueAt;
  expect(make()(50)).toBe(first(50, make()).at(-1));
});

test('counters that are far apart give different values', () => {
  const { valueAt } = column(DataTypes.STRING, { unique: true });
  expect([1, 700_001].map(valueAt)).toEqual(['value-1', 'value-700001']);
});

test('a column that has run out of values starts over', () => {
  const { valueAt } = column(DataTypes.ENUM('a', 'b'), { unique: true });
  expect(first(5, valueAt)).toEqual(['a', 'b', 'a', 'b', 'a']);
});

test('no two records share an object', () => {
  const { valueAt } = column(DataTypes.JSON);
  valueAt(1).changed = true;
  expect(valueAt(1)).toEqual({});
});

test('there is no value for rules that contradict each other', () => {
  expect(column(DataTypes.INTEGER, { validate: { min: 5, max: 1 } }).valueAt(1)).toBeUndefined();
  expect(column(DataTypes.STRING(3), { validate: { isEmail: true } }).valueAt(1)).toBeUndefined();
});

// Storing these takes pg-hstore and PostGIS, so only their form is checked.
test('HSTORE and GEOGRAPHY values have the form that Sequelize takes', () => {
  expect(first(2, column(DataTypes.HSTORE, { unique: true }).valueAt)).toEqual([{}, { n: '1' }]);
  for (const shape of ['POINT', 'MULTIPOLYGON', 'GEOMETRYCOLLECTION']) {
    const type = DataTypes.GEOGRAPHY(shape, 4326);
    expect(type.stringify(column(type).valueAt(1), { escape: String })).toContain(`(${shape}(`);
  }
});
