import { DataTypes, Sequelize } from 'sequelize';
import { enterScope, leaveScope } from '../../src/scope/stack';
import { schemaAdviceFor, watchSchemaErrors } from '../../src/orm/sequelize/schema-advice';
import { emptyDatabase } from '../support/database.mjs';
import { dialects } from '../support/dialects.mjs';

watchSchemaErrors(Sequelize);

test.each(dialects)('advice is found in the words of $name', async (server) => {
  const database = await emptyDatabase(server);
  const sequelize = new Sequelize(database.url, { logging: false });
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  onTestFinished(() => (warn.mockRestore(), sequelize.close().then(database.drop)));
  const table = (name) => `${name}_${server.name.replace(' ', '_')}`;
  const define = (name, columns) =>
    sequelize.define(name, columns, { tableName: table(name), timestamps: false });
  const adviceFor = (work) => work.then(() => 'no failure', schemaAdviceFor);

  await define('shop', {}).sync();
  const Shop = define('shop', { city: DataTypes.STRING });
  const [Visit, Lost] = [define('visit', {}), define('lost', {})];
  const first = enterScope('test', 'first');
  await Lost.sync();
  await leaveScope(first);
  // Outside every scope, as a rollback would.
  await Lost.drop();

  const second = enterScope('test', 'second');
  expect(await adviceFor(Visit.count())).toMatch(/^The model visit uses the table "visit_/);
  expect(await adviceFor(Shop.findAll())).toMatch(/^The model shop uses the column "city"/);
  expect(await adviceFor(Shop.create({ city: 'a' }))).toMatch(/uses the column "city"/);
  expect(await adviceFor(Lost.findAll())).toMatch(/made in the test "first", and rolled back/);
  const again = [
    `CREATE TABLE ${table('shop')} (a INT)`,
    `ALTER TABLE ${table('shop')} ADD id INT`,
  ];
  expect(await adviceFor(sequelize.query(again[0]))).toMatch(/had the table "shop_.*`schema`/);
  expect(await adviceFor(sequelize.query(again[1]))).toMatch(/had the column "id"/);
  expect(await adviceFor(sequelize.query('SELECT * FROM nowhere'))).toBeUndefined();
  expect(await adviceFor(Shop.count({ where: { id: NaN } }))).toBeUndefined();
  await leaveScope(second);

  const keeping = enterScope('block', 'keeping', false, true);
  const third = enterScope('test', 'third');
  await Lost.sync();
  await leaveScope(third);
  expect(await adviceFor(sequelize.query(`CREATE TABLE ${table('lost')} (a INT)`))).toBeUndefined();
  await leaveScope(keeping);
});
