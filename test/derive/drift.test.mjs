import { DataTypes as T } from 'sequelize';
import { drift } from '../../src/lint/advice/tables';
import { describeModel } from '../../src/orm/sequelize/description';
import { dialects } from '../support/dialects.mjs';
import { types } from './columns.mjs';
import { required } from './database.mjs';
import { useTables } from './tables.mjs';

const linesOf = (model) =>
  drift(describeModel(model)).flatMap(({ message }) => message.split('\n'));

describe.each(dialects)('drift, on $name', (server) => {
  const db = useTables(server);

  test('there is none in a table that sync() made, whatever its types', async () => {
    const all = Object.entries(types).filter(
      ([, [, { only } = {}]]) => only?.includes(server.dialect) ?? true,
    );
    const Every = db.define(
      'every',
      Object.fromEntries(all.map(([name, [type]]) => [name, required(type)])),
      { paranoid: true },
    );
    const indexes = [{ unique: true, fields: ['kind', 'every_id'] }];
    const Some = db.define(
      'some',
      { code: { type: T.STRING, unique: true }, kind: T.INTEGER },
      { underscored: true, indexes },
    );
    Some.belongsTo(Every);
    Some.belongsToMany(Every, { through: 'joined', as: 'others' });
    await db.sync();
    await db.migrate();
    expect(Object.values(db.sequelize.models).flatMap(linesOf)).toEqual([]);
  });

  test('each kind is told, in both directions', async () => {
    await db.migrate(
      'CREATE TABLE farm ($ID)',
      `CREATE TABLE barn ($ID, name VARCHAR(20) NOT NULL UNIQUE, code VARCHAR(255), built INTEGER, unseen INTEGER NOT NULL,
        farm_id INTEGER, owner_id INTEGER, FOREIGN KEY (farm_id) REFERENCES farm (id))`,
    );
    const Barn = db.model('barn', {
      name: 'STRING',
      code: required(T.STRING, { unique: true }),
      built: 'DATEONLY',
      farmId: 'INTEGER',
    });
    Barn.belongsTo(db.model('farm'), { as: 'owner' });
    expect(linesOf(Barn)).toEqual([
      '"unseen" is NOT NULL and has no attribute, so no record can be saved.',
      'name is NOT NULL only in the table.',
      expect.stringMatching(/^name is VARCHAR\(255\) in the model, and .*\(20\) in the table.$/),
      'code is `allowNull: false` only in the model.',
      expect.stringMatching(/^built is DATE in the model, and int/i),
      'name is unique only in the table.',
      'code is unique only in the model, which stops no duplicate.',
      'farmId refers to "farm" only in the table.',
      'ownerId refers to "farm" only in the model.',
    ]);
  });
});
