import fs from 'node:fs';
import { project } from '../support/project.mjs';
import { commonJs } from '../support/sample-app.mjs';

const tsconfig = JSON.stringify({
  compilerOptions: {
    strict: true,
    noEmit: true,
    noUnusedLocals: true,
    skipLibCheck: true,
    module: 'nodenext',
    types: ['node'],
  },
});

const typedModels = `import { DataTypes as T, Model, Sequelize } from 'sequelize';
import type { CreationOptional, InferAttributes, InferCreationAttributes } from 'sequelize';
export const sequelize = new Sequelize({ dialect: 'sqlite', logging: false });
const required = { allowNull: false };

export class Port extends Model<InferAttributes<Port>, InferCreationAttributes<Port>> {
  declare id: CreationOptional<number>;
  declare code: string;
  declare motto: string | null;
}
Port.init({ id: { type: T.INTEGER, primaryKey: true, autoIncrement: true }, code: { type: T.STRING, unique: true, ...required }, motto: T.STRING }, { sequelize });

export enum State { Docked = 'docked', Sailing = 'sailing' }
export class CargoShip extends Model<InferAttributes<CargoShip>, InferCreationAttributes<CargoShip>> {
  declare id: string;
  declare state: State;
  declare price: string;
  declare built: Date;
  declare plan: { decks: number };
}
CargoShip.init({
  id: { type: T.UUID, primaryKey: true },
  state: { type: T.ENUM(...Object.values(State)), ...required },
  price: { type: T.DECIMAL(8, 2), ...required },
  built: { type: T.DATE, ...required },
  plan: { type: T.JSON, ...required },
}, { sequelize });
CargoShip.belongsTo(Port, { as: 'home', foreignKey: { name: 'homeId', ...required } });
CargoShip.belongsToMany(Port, { through: 'Call' });

export const Class = sequelize.define('Class', { number: { type: T.INTEGER, unique: true, ...required } });
Port.hasMany(Class, { foreignKey: { name: 'portId', ...required } });
`;

const awkward = 'it\'s "`${process.exit(1)}`" \\ \n\u2028 */';
const plainModels = `import { DataTypes as T, Sequelize } from 'sequelize';
export const sequelize = new Sequelize({ dialect: 'sqlite', logging: false });
const required = (type, more) => ({ type, allowNull: false, ...more });
const awkward = ${JSON.stringify(awkward)};
export const user = sequelize.define('user', {
  'full name': required(T.STRING, { validate: { equals: awkward } }),
  tag: required(T.STRING, { unique: true, validate: { contains: awkward } }),
  plate: required(T.STRING, { unique: true, validate: { is: /^[A-Z]{2}-\\d{3}$/ } }),
});
sequelize.define('../odd model', {});
sequelize.define('test', {});
sequelize.define('written', {});
const Ship = sequelize.define('ship', {
  imo: required(T.STRING, { validate: { isImo() { throw new Error(awkward); } } }),
});
sequelize.define('sailor', {}).belongsTo(Ship, { foreignKey: { allowNull: false } });
`;

const written = (app) =>
  fs
    .readdirSync(app.at('test/factories'))
    .filter((file) => !file.endsWith('.d.ts'))
    .sort();

async function succeed(running) {
  const result = await running;
  expect(result.code, result.output).toBe(0);
  return result;
}

test('TypeScript factories are minimal, pass lint and compile under strict', async () => {
  const app = project('vitest', { 'tsconfig.json': tsconfig, 'src/models/index.ts': typedModels });
  await succeed(app.cli(['generate']));
  expect(written(app)).toEqual(['cargo-ship.ts', 'class.ts', 'port.ts']);
  expect(app.read('test/factories/port.ts'))
    .toBe(`import { defineFactory, sequence } from 'factory-jest';
import { Port } from '../../src/models/index.js';

export const port = defineFactory('port', {
  model: Port,
  attributes: {
    code: sequence((n) => \`code-\${n}\`),
  },
});
`);
  const { stdout } = await succeed(app.cli(['lint', '--json']));
  expect(JSON.parse(stdout)).toMatchObject({ checked: ['cargoShip', 'class', 'port'], advice: [] });
  await succeed(app.cli(['types']));
  await succeed(app.node([app.at('node_modules/typescript-7/bin/tsc')]));
});

test('CommonJS factories keep text as text, and pass lint even where a model cannot be derived', async () => {
  const app = project('jest', {
    'models/index.js': commonJs(plainModels),
    'test/factories/mine.js': "require('factory-jest').defineFactory('written', {});",
    'test/user.test.js': `test('as declared', async () => {
      const [, user] = await createPair('user');
      expect(user.get('full name')).toBe(${JSON.stringify(awkward)});
    });`,
  });
  const unknown = await app.cli(['generate', 'usr']);
  expect([unknown.code, unknown.output]).toEqual([
    1,
    expect.stringContaining('Did you mean "user"?'),
  ]);
  await succeed(app.cli(['generate']));
  expect(written(app)).toEqual([
    'mine.js',
    'odd-model.js',
    'sailor.js',
    'ship.js',
    'test-factory.js',
    'user.js',
  ]);
  expect(app.read('test/factories/user.js')).toContain('derive: true, // fills in plate');
  expect(app.read('test/factories/ship.js')).toMatch(/^\/\/ ship.imo refuses/);
  expect((await succeed(app.run())).passed).toBe(1);
});

const shopSql = `CREATE TABLE knex_migrations (id INTEGER PRIMARY KEY, name TEXT);
CREATE TABLE people (id INTEGER PRIMARY KEY, email TEXT NOT NULL UNIQUE, born DATE NOT NULL);
CREATE TABLE "table" (id INTEGER PRIMARY KEY, state TEXT NOT NULL CHECK (state IN ('free', 'taken')));
CREATE TABLE order_items (id INTEGER PRIMARY KEY, price DECIMAL(5,2) NOT NULL,
  person_id INTEGER NOT NULL REFERENCES people);`;

test('with no ORM, the tables get factories that pass lint and compile', async () => {
  const app = project('vitest', {
    'tsconfig.json': tsconfig,
    'schema.sql': shopSql,
    'factory-jest.config.js':
      "module.exports = { databaseUrl: 'app.sqlite', schema: { sql: 'schema.sql' } };",
  });
  await succeed(app.cli(['generate']));
  expect(written(app)).toEqual(['order-item.ts', 'person.ts', 'table.ts']);
  expect(app.read('test/factories/order-item.ts'))
    .toBe(`import { association, defineFactory, table } from 'factory-jest';

export const orderItem = defineFactory('orderItem', {
  model: table('order_items'),
  attributes: {
    price: 1,
    person: association(),
  },
});
`);
  const { stdout } = await succeed(app.cli(['lint', '--json']));
  expect(JSON.parse(stdout)).toMatchObject({
    checked: ['orderItem', 'person', 'table'],
    advice: [],
  });
  await succeed(app.cli(['types']));
  await succeed(app.node([app.at('node_modules/typescript-7/bin/tsc')]));
});

test('beside Sequelize, a table gets a factory only when it is named', async () => {
  const app = project('jest', {
    'models/index.js': commonJs(`import { Sequelize } from 'sequelize';
export const sequelize = new Sequelize({ dialect: 'sqlite', logging: false });
sequelize.define('spot', {}, { tableName: 'table', timestamps: false });`),
    'schema.sql': shopSql.replace('NOT NULL CHECK', 'CHECK'),
    'factory-jest.config.js': "module.exports = { schema: { sql: 'schema.sql' } };",
  });
  await succeed(app.cli(['generate']));
  await succeed(app.cli(['generate', 'people']));
  expect(written(app)).toEqual(['person.js', 'spot.js']);
  expect(app.read('test/factories/person.js')).toContain("  model: table('people'),");
});
