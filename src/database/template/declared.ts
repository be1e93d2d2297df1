// A database that is named by its login alone. Its connections are outside ones, which the hooks find.
import { FactoryError } from '../../support/factory-error';
import { realmState } from '../../support/realm-state';
import { dialectNamed } from '../dialects';
import { findDriver, loadDriver } from '../drivers/find-driver';
import type { ServerAccess } from '../store/store';
import type { Login, Target } from '../store/types';
import { copies, copyFor } from './copies';
import type { Client, Copy } from './copy';
import { isAnotherServer } from './identity';
import { databaseSettings } from './settings';
import { isCalled, isSameTarget } from './target';

const declared = realmState('declared-clients', () => new WeakSet<Client>());

/** A copy of the same database by another address, or by the other name of its dialect. */
async function sameUnderAnotherName(
  target: Target,
  access: () => Promise<ServerAccess>,
): Promise<Copy | undefined> {
  const wire = dialectNamed(target.dialect).wire?.();
  for (const copy of wire ? copies : []) {
    if (copy.dialect.wire?.() !== wire || isSameTarget(copy.target, target)) continue;
    if (!isCalled(copy.target, target.database)) continue;
    if (copy.target.server === target.server) return copy;
    if (!(await isAnotherServer(target.dialect, access, () => copy.clients[0].access())))
      return copy;
  }
  return undefined;
}

/**
 * For the preparing process. From now on, connections to that database reach a copy. A later call
 * gives the same, or that of an ORM which has since turned up with the same database.
 *
 * @param by What names the database, for messages.
 */
export async function declareDatabase(by: string, target: Target, login: Login): Promise<Copy> {
  const { mode, site } = databaseSettings();
  if (mode === 'configured') {
    throw new FactoryError(
      `${by} cannot be used with \`database: 'configured'\`: its connections commit for real, and ` +
        'what they wrote would stay in your own database. Remove that setting. Tests then work on ' +
        'copies, for which the role has to be allowed to create databases.',
    );
  }
  const dialect = dialectNamed(target.dialect);
  const driver = findDriver(dialect, [site.root]);
  const access = async (): Promise<ServerAccess> => ({ driver: loadDriver(driver), login });

  const other = await sameUnderAnotherName(target, access);
  if (other) {
    const own = copies.find((copy) => isSameTarget(copy.target, target));
    await own?.close();
    if (own) copies.splice(copies.indexOf(own), 1);
    return other;
  }
  const copy = copyFor(target);
  if (copy.clients.some((client) => declared.has(client))) return copy;
  const client: Client = { access, disconnect: async () => false };
  if (dialect.hasServer) client.secret = async () => ({ login, driver });
  declared.add(client);
  copy.clients.push(client);
  return copy;
}
