import type { Sequelize } from 'sequelize';
import { currentScope } from '../../scope/stack';
import { realmState } from '../../support/realm-state';
import type { Scratch } from '../provision/redirect';
import { keepDriversTicking } from './driver-ticks';
import { InstanceGate } from './gate';
import { noteScope, stopMufflingRejections } from './leftovers';
import { Pin } from './pin';
import { RealScopes } from './real-scopes';
import { installGate, realPoolOf } from './sequelize-internals';
import { followServers, stopFollowingServers } from './servers';
import { engineFor, Source } from './source';

const databases = realmState(
  'pins',
  () => new Map<Scratch, { pin: Pin; realScopes: RealScopes }>(),
);

/**
 * From now on, what the instance sends in a scope is rolled back with that scope. With no scope, or
 * a real one, it uses its own pool. Instances with the same `scratch` share one connection.
 */
export function isolate(sequelize: Sequelize, scratch: Scratch): void {
  let database = databases.get(scratch);
  if (!database) {
    const pin = new Pin(engineFor(scratch));
    database = { pin, realScopes: new RealScopes(scratch, pin) };
    databases.set(scratch, database);
  }
  if (scratch.dialect !== 'sqlite') keepDriversTicking();
  noteScope(currentScope());
  followServers();
  const pool = realPoolOf(sequelize);
  const source = new Source(scratch.dialect, pool, database.pin.engine);
  installGate(sequelize, new InstanceGate(sequelize, pool, source, database));
}

/** Gives every pinned connection back to its pool. The next statement pins another. */
export async function releaseConnections(): Promise<void> {
  stopFollowingServers();
  stopMufflingRejections();
  for (const { pin } of databases.values()) await pin.exclusively(() => pin.frames.putDown());
}
