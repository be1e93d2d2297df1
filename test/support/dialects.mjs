/** The environment variable that holds each server dialect's URL. */
export const urlVariables = {
  postgres: 'FACTORY_JEST_POSTGRES_URL',
  mysql: 'FACTORY_JEST_MYSQL_URL',
  mariadb: 'FACTORY_JEST_MARIADB_URL',
};

/** The server dialects that this run can reach, as `{ dialect, url }`. */
export const servers = Object.entries(urlVariables)
  .map(([dialect, variable]) => ({ dialect, url: process.env[variable] }))
  .filter(({ url }) => url);

export const dialects = [{ dialect: 'sqlite', url: 'sqlite:///:memory:' }, ...servers];
