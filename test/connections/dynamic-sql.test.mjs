// What dynamic SQL wrote on a driver's own connections is found from PostgreSQL's counts.
import { onTestFinished } from 'vitest';
import { emptyDatabase } from '../support/database.mjs';
import { dialects } from '../support/dialects.mjs';
import { project } from '../support/project.mjs';

const place = dialects.find(({ dialect }) => dialect === 'postgres');

test.runIf(place)('each connection hands its counts in', async () => {
  const { url, drop } = await emptyDatabase(place);
  onTestFinished(drop);
  const app = project('jest', {
    'schema.sql': `CREATE TABLE one (n int); CREATE TABLE two (n int); INSERT INTO two VALUES (0);
      CREATE FUNCTION run(sql text) RETURNS void AS 'BEGIN EXECUTE sql; END' LANGUAGE plpgsql;`,
    'factory-jest.config.cjs': `module.exports = { databaseUrl: '${url}', schema: { sql: 'schema.sql' } };`,
    'dynamic.test.js': `const { Client } = require('pg');
      const clients = [0, 1].map(() => new Client('${url}'));
      const [first, second] = clients.map((client) => async (...call) => (await client.query(...call)).rows);
      beforeAll(() => Promise.all(clients.map((client) => client.connect())));
      afterAll(() => Promise.all(clients.map((client) => client.end())));
      test.each([0, 1, 2])('turn %i', async (turn) => {
        const [{ query }] = await first('SELECT query FROM pg_stat_activity WHERE pid = $1', [clients[1].processID]);
        if (turn > 0) expect(query).toContain('pg_stat_force_next_flush');
        expect(await first('TABLE one UNION ALL TABLE two')).toEqual([{ n: 0 }]);
        await first('SELECT run($1)', ['INSERT INTO one VALUES (1)']);
        await second('SELECT run($1)', ['UPDATE two SET n = 2']);
      });`,
  });
  const result = await app.run(['-i']);
  expect(result.failures, result.output).toEqual({});
  expect(result.passed).toBe(3);
});
