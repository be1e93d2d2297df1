// Where an application's own pool or connection logs in, as its driver has worked that out.
import { withVariables } from './postgres/variables';
import type { DialectName, Login, Target } from './store/types';
import { serverAt } from './template/target';
import { databaseAtUrl } from './url';

export interface NamedDatabase {
  target: Target;
  login: Login;
}

type Settings = Login['options'] & { database?: string };

interface PgClient {
  connectionParameters?: Settings;
  Client: new (options: object) => Required<PgClient>;
  options: object;
}

interface PostgresJs {
  options: Omit<Settings, 'host' | 'port'> & {
    host: string[];
    port: number[];
    pass: Settings['password'];
    path?: string;
  };
}

interface Mysql2 {
  pool?: Mysql2;
  connection?: Mysql2;
  config: Settings & { connectionConfig?: Settings };
}

function onServer(dialect: DialectName, login: Login): NamedDatabase {
  const { socketPath, host, port } = login.options;
  const server = serverAt(typeof socketPath === 'string' ? socketPath : host, port);
  return { target: { dialect, server, database: login.database }, login };
}

const readers = {
  pg(client: PgClient) {
    // A pool keeps what it was given, and leaves the reading of that to each client.
    const parameters =
      client.connectionParameters ?? new client.Client(client.options).connectionParameters;
    const { database = '', host, port, user, password, ssl, options } = parameters;
    const login = {
      database,
      options: { host, port, user, password, ssl: ssl || undefined, options },
    };
    return onServer('postgres', withVariables(login));
  },

  postgres({ options: { database, host, port, path, user, pass, ssl } }: PostgresJs) {
    const place = path ? path.slice(0, path.lastIndexOf('/')) : host[0];
    const tls = typeof ssl === 'string' ? { rejectUnauthorized: ssl === 'verify-full' } : ssl;
    const options = { host: place, port: port[0], user, password: pass, ssl: tls || undefined };
    return onServer('postgres', withVariables({ database, options } as Login));
  },

  mysql2(client: Mysql2) {
    const { config } = client.pool ?? client.connection ?? client;
    const {
      database = '',
      host,
      port,
      socketPath,
      user,
      password,
      ssl,
    } = config.connectionConfig ?? config;
    const options = { host, port, socketPath, user, password, ssl: ssl || undefined };
    return onServer('mysql', { database, options });
  },

  /** What a pool or a connection was given: a URL, or its settings. */
  mariadb(given: string | Settings): NamedDatabase {
    // The driver reaches either server, and the dialect of MySQL serves both.
    if (typeof given === 'string') return databaseAtUrl(given.replace(/^mariadb:/, 'mysql:'), '');
    const { database = '', host = 'localhost', port, socketPath, user, password, ssl } = given;
    const options = {
      host,
      port: Number(port ?? 3306),
      socketPath,
      user,
      password,
      ssl: ssl || undefined,
    };
    return onServer('mysql', { database, options });
  },

  'better-sqlite3': ({ name }: { name: string }) =>
    databaseAtUrl(name || ':memory:', process.cwd()),
};

export type ClientDriver = keyof typeof readers;

export function databaseOfClient(driver: ClientDriver, client: unknown): NamedDatabase {
  return readers[driver](client as never);
}
