import { DataTypes as T } from 'sequelize';
import { drift } from '../../src/orm/sequelize/tooling/drift';
import { useTables } from '../derive/tables.mjs';
import { dialects } from '../support/dialects.mjs';

const withPartialIndexes = dialects.filter(({ dialect }) => /sqlite|postgres/.test(dialect));

describe.each(withPartialIndexes)('drift of a partial index, on $name', (server) => {
  const db = useTables(server);

  test('is told only where the model takes the column for unique', async () => {
    await db.migrate(
      'CREATE TABLE plan ($ID, customer VARCHAR(255), code VARCHAR(255), live INTEGER)',
      'CREATE UNIQUE INDEX one_live ON plan (customer) WHERE live = 1',
      'CREATE UNIQUE INDEX one_code ON plan (code) WHERE live = 1',
    );
    const code = { type: T.STRING, unique: true };
    const [message] = drift(db.model('plan', { customer: 'STRING', code, live: 'INTEGER' }));
    expect(message).toMatch(
      /^code is unique in the model, and in the table only where .*live = 1.*\.$/,
    );
  });
});
