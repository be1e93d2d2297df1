import type { Sequelize } from 'sequelize';
import type { Isolatable } from '../../database/commit/real-scopes';
import { routerFor } from '../../database/connection/isolation';
import { installRouter, realPoolOf } from './pool-internals';

/**
 * From now on, what the instance sends in a scope is undone with that scope. With no scope it uses
 * its own pool. Instances with the same `copy` share one pinned connection.
 */
export function isolate(sequelize: Sequelize, copy: Isolatable): void {
  installRouter(sequelize, routerFor(realPoolOf(sequelize), copy));
}
