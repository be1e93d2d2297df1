import path from 'node:path';
import { locate } from '../layouts/toolchains.mjs';
import { dialects } from '../support/dialects.mjs';
import { repository } from '../support/project.mjs';
import { declaring } from './drivers.mjs';
import { filesOf, runSuite } from './suite.mjs';

const older = path.relative(path.join(repository, 'node_modules'), locate('typeorm', 'older'));
const versions = { 0.3: { aliases: { typeorm: older } }, 1: {} };

/** Each case that this run has the database for. */
const on = (...cases) =>
  cases.flatMap(([name, more]) =>
    dialects.filter((server) => server.name === name).map((server) => ({ ...server, ...more })),
  );

test.each(
  on(
    ['postgres', { type: 'postgres', driver: 'pg', version: 1, runner: 'jest' }],
    ['mysql', { type: 'mysql', driver: 'mysql2', version: 1, runner: 'vitest' }],
    ['mariadb', { type: 'mariadb', driver: 'mysql2', version: 0.3, runner: 'jest' }],
    ['sqlite', { type: 'better-sqlite3', driver: 'better-sqlite3', version: 1, runner: 'vitest' }],
  ),
)('TypeORM $version passes the shared suite on $name', (place) =>
  runSuite(place, {
    ...versions[place.version],
    runner: place.runner,
    files: { ...filesOf('typeorm'), 'package.json': declaring(place.driver) },
    env: { DRIVER: place.type },
  }),
);
