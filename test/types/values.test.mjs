// Each driver reads a value of each type, and the compiler checks it against the declarations.
import { declaring, places } from '../orms/drivers.mjs';
import { unusedUrl } from '../orms/suite.mjs';
import { dialects } from '../support/dialects.mjs';
import { project } from '../support/project.mjs';
import { compile } from './compile.mjs';

const having = (value, types) => types.split('; ').map((type) => [type, value]);

const postgres = [
  ...having('1', 'smallint; integer; bigint; oid; real; double precision; numeric(5,2); money'),
  ...having('1', 'boolean; text; varchar(3); char(1); bytea; bit(1); jsonb; json; xml; interval'),
  ...having('2020-01-01', 'date; timestamp; timestamptz(3)'),
  ...having('10:00', 'time; timetz'),
  ...having('1.1.1.1', 'inet; cidr'),
  ...having('[1,2)', 'int4range; numrange'),
  ['uuid', '00000000-0000-4000-8000-000000000000'],
  ['point', '(1,2)'],
  ['circle', '<(1,2),3>'],
  ['mood', 'glad'],
].flatMap(([type, value]) => [
  [type, `'${value}'::${type}`],
  [`${type}[]`, `ARRAY['${value}'::${type}]`],
]);
const mysql = [
  ...having('1', 'boolean; smallint; int unsigned; bigint; decimal(5,2); float; double; year'),
  ...having('1', 'bit(1); bit(8)'),
  ...having("'1'", "varchar(3); text; binary(1); blob; json; enum('1','2'); set('1','2')"),
  ...having("'2020-01-01'", 'date; datetime(3); timestamp'),
  ['time', "'10:00'"],
  ['point', 'point(1, 2)'],
];
const sqlite = [
  ...having('1', 'INTEGER; BIGINT; BOOLEAN; REAL; DECIMAL(5,2); TEXT; VARCHAR(3); '),
  ...having('CURRENT_TIMESTAMP', 'DATE; DATETIME'),
  ...having("'{}'", 'JSON; UUID'),
  ['BLOB', "x'01'"],
];
const columnsOf = { postgres, mysql, mariadb: mysql, sqlite };

function schemaOf(dialect) {
  const columns = columnsOf[dialect].map(
    ([type, value], at) => `c${at} ${type} NOT NULL DEFAULT (${value})`,
  );
  const types = dialect === 'postgres' ? "CREATE TYPE mood AS ENUM ('glad', 'sad');" : '';
  return `${types} CREATE TABLE samples (id integer PRIMARY KEY, ${columns});`;
}

const writeRow = `import fs from 'node:fs';
function literal(value) {
  if (Array.isArray(value)) return '[' + value.map(literal) + ']';
  if (Buffer.isBuffer(value)) return 'Buffer.alloc(1)';
  if (value instanceof Date) return 'new Date()';
  if (typeof value === 'bigint') return value + 'n';
  if (typeof value === 'function') return '() => ""';
  if (Object(value) !== value) return JSON.stringify(value);
  const members = [];
  for (const key in value) members.push(key + ': ' + literal(value[key]));
  return '({ ' + members + ' })';
}
test('reads a row', async () => {
  const row = Object.entries(await create('sample')).filter(([key]) => key !== 'id');
  const lines = row.map(([key, value]) => 'const ' + key + ' = ' + literal(value) + ' satisfies Row["' + key + '"];');
  fs.writeFileSync('row.ts', [...lines, 'export type Row = ReturnType<typeof build<"sample">>;'].join('\\n'));
});`;

const readers = [
  ...places,
  ...dialects
    .filter(({ name }) => name !== 'newest postgres')
    .map((each) => ({ ...each, driver: 'sequelize' })),
];

test.each(readers)('on $name, $driver gives values of the declared types', async (place) => {
  const { dialect, driver } = place;
  const url = unusedUrl(place);
  const database = driver === 'sequelize' ? { models: 'db.mjs' } : { databaseUrl: url };
  const config = { ...database, schema: { sql: 'schema.sql' }, types: 'factory-jest.d.ts' };
  const app = project('vitest', {
    'package.json': declaring(driver),
    'factory-jest.config.mjs': `export default ${JSON.stringify(config)};`,
    'db.mjs': `import { Sequelize } from 'sequelize';
      export default new Sequelize('${dialect === 'sqlite' ? 'sqlite:' : ''}${url}', { logging: false });`,
    'schema.sql': schemaOf(dialect),
    'row.test.mjs': writeRow,
  });
  const run = await app.run();
  expect(run, run.output).toMatchObject({ code: 0, passed: 1 });

  const columns = columnsOf[dialect];
  const errors = await compile(app, '7', ['*.ts'], { module: 'preserve' });
  expect(errors.map(({ at, text }) => `${columns[at.split(':')[1] - 1]?.[0]}: ${text}`)).toEqual(
    [],
  );
  const untyped = [...app.read('factory-jest.d.ts').matchAll(/\bc(\d+): \(?any\b/g)];
  const types = untyped.map(([, at]) => columns[at][0]);
  expect(types.filter((type) => !/json|point|range/.test(type))).toEqual([]);
});
