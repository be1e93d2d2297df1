import { goReal } from '../database/isolation';
import { copies } from '../database/template/copies';
import type { Copy } from '../database/template/copy';
import { describeTarget } from '../database/template/target';
import { orms } from '../orm/orms';
import { FactoryError } from '../support/factory-error';
import { destinationOf } from './connections';
import { currentSession } from './session';

/** The project's one database. */
function onlyCopy(): Copy {
  const templates = currentSession()?.plan?.templates.templates ?? [];
  // With one template, the file's own instance is the one meant, whatever it is called.
  const targets = (copies.length > 0 && templates.length <= 1 ? copies : templates).map(
    ({ target }) => target,
  );
  if (targets.length === 1) return destinationOf(targets[0]).copy;
  throw new FactoryError(
    'testDatabaseUrl() cannot tell which database is meant: ' +
      `${targets.map(describeTarget).join(' or ') || 'none is known here'}. ` +
      "Pass its ORM's instance or client, or its `databaseUrl`.",
  );
}

function copyOf(database: unknown): Copy {
  for (const orm of orms()) {
    const copy = orm.copyOf?.(database);
    if (copy) return copy;
  }
  throw new FactoryError(
    "testDatabaseUrl() takes an ORM's instance or client, one of the config's `databaseUrl`, or nothing.",
  );
}

/**
 * Commits the test's rows, and gives the URL of the tests' copy of the database, or on SQLite its
 * path. It is for what is not redirected, such as `psql`. The copy is put back when the test ends.
 *
 * @param database Where the project has several: the ORM's client of one, or its `databaseUrl`.
 * @example
 * await create('user');
 * execFileSync('python3', ['report.py'], { env: { DATABASE_URL: await testDatabaseUrl() } });
 */
export async function testDatabaseUrl(database?: object | string): Promise<string> {
  if (!currentSession()) {
    throw new FactoryError('testDatabaseUrl() works only in a suite that factory-jest runs.');
  }
  const copy = database === undefined ? onlyCopy() : copyOf(database);
  await goReal('testDatabaseUrl()', copy);
  return urlOfCopy(copy);
}

/** Makes sure of the copy, or of the template that is being built, and gives its URL or path. */
export async function urlOfCopy(copy: Copy): Promise<string> {
  const destination = destinationOf(copy.target);
  const location = await destination.open();
  if (!copy.dialect.hasServer) return location;

  const { options, urlOptions = [] } = (await destination.access()).login;
  const { host = 'localhost', port, user = '', password, socketPath } = options;
  // A socket is given as libpq and the drivers of MySQL read it.
  const isFolder = host.startsWith('/');
  const socket = isFolder ? { host } : typeof socketPath === 'string' ? { socketPath } : {};
  const query = [...Object.entries(socket), ...urlOptions].map(
    ([key, value], at) => `${at === 0 ? '?' : '&'}${key}=${encodeURIComponent(value)}`,
  );
  const login = [user, ...(password ? [password] : [])].map(encodeURIComponent).join(':');
  const place = isFolder ? 'localhost' : /^[^[].*:|^:/.test(host) ? `[${host}]` : host;
  return `${copy.dialect.name}://${login && `${login}@`}${place}:${port}/${location}${query.join('')}`;
}
