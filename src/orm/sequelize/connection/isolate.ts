import type { Sequelize } from 'sequelize';
import { isolated, type Isolatable } from '../../../database/isolation';
import { Router } from '../../../database/isolation/router';
import { realmState } from '../../../support/realm-state';
import { installRouter, realPoolOf } from './pool-internals';

const routers = realmState('routers', () => new WeakMap<Sequelize, Router>());

/**
 * From now on, what the instance sends in a scope is undone with that scope. With no scope it uses
 * its own pool. A second call, before its first connection in a scope, moves it to another copy.
 */
export function isolate(sequelize: Sequelize, copy: Isolatable): void {
  const known = routers.get(sequelize);
  if (known) return void (known.database = isolated(copy));
  const router = new Router(realPoolOf(sequelize, copy.inMemory), isolated(copy));
  routers.set(sequelize, router);
  installRouter(sequelize, router);
}
