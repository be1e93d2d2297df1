import { createList } from 'factory-jest';
import { dialects } from '../support/dialects.mjs';
import { takesUniqueKey, types, validators } from './columns.mjs';
import { required, useDatabase } from './database.mjs';

describe.each(dialects)('on $name', (server) => {
  const db = useDatabase(server);
  const available = Object.entries(types)
    .map(([name, [type, options]]) => ({ name, type, room: 1000, ...options }))
    .filter(({ only }) => only?.includes(server.dialect) ?? true);

  async function fill(name, columns, count) {
    const Model = db.define(name, Object.fromEntries(columns));
    await Model.sync();
    await createList(Model, count);
    expect(await Model.count()).toBe(count);
    return Model;
  }

  test('a model with a required column of every type is created a thousand times', async () => {
    const columns = available.map(({ name, type, room, unique }) => [
      name,
      required(type, { unique: takesUniqueKey({ type, unique }, server.dialect) && room === 1000 }),
    ]);
    await fill('everything', columns, 1000);
  });

  test('a unique column of a small type takes every value that it can hold', async () => {
    for (const { name, type, room } of available.filter(({ room }) => room < 1000)) {
      await fill(
        `${name.toLowerCase()}_holder`,
        [['value', required(type, { unique: true })]],
        room,
      );
    }
  });

  test('the database stores the values of every validator', async () => {
    const columns = validators.map(([type, { validate }], index) => [
      `c${index}`,
      // MySQL limits the sum of a row's VARCHAR lengths.
      required(type.key === 'STRING' ? 'TEXT' : type, { validate }),
    ]);
    const Model = await fill('validated', columns, 20);
    for (const row of await Model.findAll()) await row.validate();
  });
});
