import type { Sequelize } from 'sequelize';
import { goReal } from '../database/isolation';
import { copies } from '../database/template/copies';
import type { Copy } from '../database/template/copy';
import { describeTarget } from '../database/template/target';
import { redirect } from '../orm/sequelize/connection/redirect';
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
      'Pass its Sequelize instance.',
  );
}

/**
 * Commits the test's rows, and gives the URL of the tests' copy of the database, or on SQLite its
 * path. It is for what is not redirected, such as `psql`. The copy is put back when the test ends.
 *
 * @example
 * await create('user');
 * execFileSync('python3', ['report.py'], { env: { DATABASE_URL: await testDatabaseUrl() } });
 */
export async function testDatabaseUrl(sequelize?: Sequelize): Promise<string> {
  if (!currentSession()) {
    throw new FactoryError('testDatabaseUrl() works only in a suite that factory-jest runs.');
  }
  if (sequelize !== undefined && typeof sequelize?.getDialect !== 'function') {
    throw new FactoryError('testDatabaseUrl() takes a Sequelize instance, or nothing.');
  }
  const copy = sequelize ? redirect(sequelize) : onlyCopy();
  await goReal('testDatabaseUrl()', copy);
  const destination = destinationOf(copy.target);
  const location = await destination.open();
  if (!copy.dialect.hasServer) return location;

  const {
    host = 'localhost',
    port,
    user = '',
    password,
    socketPath,
  } = (await destination.access()).login.options;
  // A socket is given as libpq and the drivers of MySQL read it.
  const isFolder = host.startsWith('/');
  const socket = isFolder ? { host } : typeof socketPath === 'string' ? { socketPath } : {};
  const query = Object.entries(socket).map(
    ([key, value]) => `?${key}=${encodeURIComponent(value)}`,
  );
  const login = [user, ...(password ? [password] : [])].map(encodeURIComponent).join(':');
  const place = isFolder ? 'localhost' : /^[^[].*:|^:/.test(host) ? `[${host}]` : host;
  return `${copy.dialect.name}://${login && `${login}@`}${place}:${port}/${location}${query.join('')}`;
}
