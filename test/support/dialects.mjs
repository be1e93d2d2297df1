/** Each server that the tests know: its name in titles, its dialect, and the variable with its URL. */
export const knownServers = [
  { name: 'postgres', dialect: 'postgres', variable: 'FACTORY_JEST_POSTGRES_URL' },
  { name: 'mysql', dialect: 'mysql', variable: 'FACTORY_JEST_MYSQL_URL' },
  { name: 'mariadb', dialect: 'mariadb', variable: 'FACTORY_JEST_MARIADB_URL' },
  { name: 'newest postgres', dialect: 'postgres', variable: 'FACTORY_JEST_NEWEST_POSTGRES_URL' },
];

/** The environment variable that holds each server's URL, by the server's name. */
export const urlVariables = Object.fromEntries(
  knownServers.map(({ name, variable }) => [name, variable]),
);

/** The servers that this run can reach, as `{ name, dialect, url }`. Two may share a dialect. */
export const servers = knownServers
  .map(({ name, dialect, variable }) => ({ name, dialect, url: process.env[variable] }))
  .filter(({ url }) => url);

export const dialects = [
  { name: 'sqlite', dialect: 'sqlite', url: 'sqlite:///:memory:' },
  ...servers,
];

/** `servers`, and MariaDB once more through mysql2, which is how many applications reach it. */
export const serversAndDrivers = [
  ...servers,
  ...servers
    .filter(({ dialect }) => dialect === 'mariadb')
    .map(({ url }) => ({
      name: 'mariadb through mysql2',
      dialect: 'mysql',
      url: url.replace(/^mariadb:/, 'mysql:'),
    })),
];
