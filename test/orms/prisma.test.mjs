import { dialects } from '../support/dialects.mjs';
import { schemaPrisma } from './schema-prisma.mjs';
import { schemaSql } from './schema-sql.mjs';
import { filesOf, runSuite } from './suite.mjs';

/** Each case that this run has the database for. */
const on = (...cases) =>
  cases.flatMap(([name, more]) =>
    dialects.filter((server) => server.name === name).map((server) => ({ ...server, ...more })),
  );

/** With these, it downloads no engine and asks for no update. */
async function generate(app, env) {
  const offline = { PRISMA_SCHEMA_ENGINE_BINARY: '/bin/false', CHECKPOINT_DISABLE: '1' };
  const { code, output } = await app.node(['node_modules/prisma/build/index.js', 'generate'], {
    env: { ...env, ...offline },
  });
  expect(code, output).toBe(0);
}

test.each(
  on(
    ['postgres', { runner: 'jest' }],
    ['sqlite', { runner: 'vitest' }],
    ['mysql', { runner: 'jest' }],
    ['mariadb', { runner: 'vitest' }],
  ),
)('Prisma passes the shared suite on $name', (place) =>
  runSuite(place, {
    runner: place.runner,
    files: {
      ...filesOf('prisma'),
      'prisma/schema.prisma': schemaPrisma(place.dialect),
      'prisma/migrations/1_init/migration.sql': schemaSql(place.dialect),
    },
    prepare: generate,
  }),
);
