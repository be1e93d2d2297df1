import { dialects } from '../support/dialects.mjs';

const drivers = {
  sqlite: ['better-sqlite3', 'sqlite3'],
  postgres: ['pg'],
  'newest postgres': ['postgres'],
  mysql: ['mysql2'],
  mariadb: ['mariadb'],
};

/** Each driver once, on one of the databases that this run can reach. postgres.js is no CommonJS. */
export const places = dialects.flatMap((server) =>
  drivers[server.name].map((driver) => ({
    ...server,
    driver,
    runner: /^(postgres|sqlite3)$/.test(driver) ? 'vitest' : 'jest',
  })),
);

/** The package.json of a project that has this driver and no other. */
export const declaring = (driver) =>
  JSON.stringify({ name: 'app', dependencies: { [driver]: '*' } });
