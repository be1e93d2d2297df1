// For `lint()` in a script, which rolls back in the configured database: other connections may only read.
import type { Sequelize } from 'sequelize';
import type { Destination } from '../../../database/drivers/destination';
import { connectAs } from '../../../database/drivers/owner';
import { isHarmless } from '../../../database/outside/harmless';
import { hookState } from '../../../database/outside/hook-state';
import { installHooks } from '../../../database/outside/hooks';
import { refuseWriteInPlace } from '../../../database/outside/in-place';
import type { Target } from '../../../database/store/types';
import { currentScope } from '../../../scope/stack';
import { realmState } from '../../../support/realm-state';
import { internalsOf, wrapMethod } from './internals';
import { loginOf } from './login';
import { dialectOf, targetOf } from './target';

const guarded = realmState('in-place', () => new Map<Target, Destination>());

function readOnly(sequelize: Sequelize, target: Target): Destination {
  const admitNow = (sql: string): void => {
    if (currentScope() && !isHarmless(sql, dialectOf(sequelize)))
      throw refuseWriteInPlace(target, sql);
  };
  return {
    locate: () => target.database,
    open: async () => target.database,
    admit: async (sql) => admitNow(sql),
    admitNow,
    access: async () => ({
      driver: internalsOf(sequelize).connectionManager.lib,
      login: await loginOf(sequelize),
    }),
    track: () => () => {},
    noteMissingTable() {},
    noteWrite: () => refuseWriteInPlace(target),
  };
}

/** While a scope is open, a connection that is opened from now on cannot write to its database. */
export function guardInPlace(sequelize: Sequelize): void {
  const target = targetOf(sequelize);
  guarded.set(target, readOnly(sequelize, target));
  const manager = internalsOf(sequelize).connectionManager;
  wrapMethod(manager, target.server ? 'connect' : 'getConnection', (connect, ...args) =>
    connectAs('orm', () => connect(...(args as [never]))),
  );
  installHooks();
  hookState.redirector ??= {
    databases: () =>
      currentScope() ? [...guarded.keys()].map((target) => ({ target, isShared: true })) : [],
    destination: (target) => guarded.get(target)!,
    detached: (callbacks) => callbacks(),
    startChild: (_blocks, start) => start(),
  };
}
