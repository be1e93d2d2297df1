import { releaseConnections } from '../isolation';
import { copies } from './copies';
import { databaseSettings, hasDatabaseSettings } from './settings';

/** Closes every connection and gives up the copies. Their clients work again in a later file. */
export async function closeDatabases(): Promise<void> {
  if (!hasDatabaseSettings()) return;
  const state = databaseSettings();
  state.closed = !state.preparing;
  await releaseConnections().finally(() => Promise.all(copies.map((copy) => copy.close())));
}
