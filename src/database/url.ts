// Reads the URL of a database, or the path of SQLite's file.
import { FactoryError } from '../support/factory-error';
import { fs, path } from './builtins';
import { withVariables } from './postgres/variables';
import { databaseAt } from './sqlite/files';
import type { DialectName, Login, Target } from './store/types';
import { EVERY_MEMORY, serverAt } from './template/target';

const SCHEMES: Record<string, DialectName | undefined> = {
  postgres: 'postgres',
  postgresql: 'postgres',
  mysql: 'mysql',
  mysql2: 'mysql',
  mariadb: 'mariadb',
  sqlite: 'sqlite',
  sqlite3: 'sqlite',
  file: 'sqlite',
};

/** The URL is left out, since it may hold a password. */
const invalid = (fault: string): FactoryError =>
  new FactoryError(
    `The database's URL ${fault}. Write it as postgres://user:password@host:5432/name, the same ` +
      "with mysql: or mariadb:, or as the path of SQLite's file.",
  );

/** Drivers take a `%` that starts no escape as it stands. */
const decode = (text: string): string =>
  text.replace(/(%[\da-f]{2})+/gi, (bytes) => `${Buffer.from(bytes.replaceAll('%', ''), 'hex')}`);

function postgresTls(query: URLSearchParams, root: string): object | undefined {
  const mode = query.get('sslmode') ?? query.get('ssl') ?? process.env.PGSSLMODE ?? 'disable';
  if (/^(disable|allow|prefer|false|0)$/.test(mode)) return undefined;
  const read = (key: string): string | undefined => {
    const file = query.get(key);
    return file && file !== 'system'
      ? fs.readFileSync(path.resolve(root, file), 'utf8')
      : undefined;
  };
  const rejectUnauthorized = !/^(require|no-verify)$/.test(mode);
  return {
    rejectUnauthorized,
    ca: read('sslrootcert'),
    cert: read('sslcert'),
    key: read('sslkey'),
  };
}

function mysqlTls(query: URLSearchParams): unknown {
  const ssl = query.get('ssl') ?? 'false';
  if (ssl.startsWith('{')) return JSON.parse(ssl);
  return ssl === 'false' ? undefined : ssl === 'true' ? {} : ssl;
}

function loginAt(text: string, dialect: DialectName, root: string): Login {
  // A URL that leads to a socket may have a user and no host.
  const whole = text.replace(/^([^/]*\/\/[^/]*@)(?=\/)/, '$1localhost');
  if (!URL.canParse(whole)) throw invalid('is not valid: a password may need percent-encoding');
  const { hostname, port, username, password, pathname, searchParams: query } = new URL(whole);
  const given = (key: string, otherwise = ''): string | undefined =>
    query.get(key) || decode(otherwise) || undefined;
  const database = given('dbname', pathname.slice(1)) ?? '';
  const options = {
    host: given('host', hostname.replace(/^\[|\]$/g, '')),
    port: Number(given('port', port)),
    user: given('user', username),
    password: given('password', password),
  };
  if (dialect === 'postgres') {
    const extra = { ssl: postgresTls(query, root), options: given('options') };
    return withVariables({ database, options: { ...options, ...extra } });
  }
  if (!database) throw invalid('names no database');
  const socketPath = given('socketPath') ?? given('socket');
  const extra = { socketPath, ssl: mysqlTls(query), timezone: given('timezone') };
  return { database, options: { ...options, port: options.port || 3306, ...extra } };
}

/** All but those that say where to log in, and as whom. */
function optionsIn(url: string): [string, string][] {
  const query = new URLSearchParams(/\?([^#]*)/.exec(url)?.[1]);
  return [...query].filter(
    ([key]) => !/^(db|dbname|database|host|port|user|password|socket|socketPath)$/.test(key),
  );
}

function fileAt(text: string, root: string): string {
  const location = text.replace(/^sqlite3?:(\/\/)?/i, '');
  return databaseAt(location, root);
}

/** A relative path starts at `root`. */
export function databaseAtUrl(url: string, root: string): { target: Target; login: Login } {
  const text = url.trim();
  if (!text) throw invalid('is empty');
  // One letter is a drive of Windows.
  const scheme = /^([a-z][\w+.-]+):/i.exec(text)?.[1].toLowerCase();
  const dialect = scheme ? SCHEMES[scheme] : 'sqlite';
  if (typeof dialect !== 'string')
    throw invalid(`starts with "${scheme}:", which is not supported`);
  if (dialect === 'sqlite') {
    // Messages show a path, and these are logins in other forms.
    if (/\b(password|pwd)\s*=|^(\/\/|:\/\/)?[^/\\]*:[^/\\]*@/i.test(text))
      throw invalid('has no scheme');
    const database = fileAt(text, root);
    const instance = database === ':memory:' ? { instance: EVERY_MEMORY } : {};
    return {
      target: { dialect, server: '', database, ...instance },
      login: { database, options: {} },
    };
  }
  const login = { ...loginAt(text, dialect, root), urlOptions: optionsIn(text) };
  const { socketPath, host, port } = login.options;
  const server = serverAt(typeof socketPath === 'string' ? socketPath : host, port);
  return { target: { dialect, server, database: login.database }, login };
}
