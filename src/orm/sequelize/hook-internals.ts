// The profiler's one reach into Sequelize: every hook of a model passes through `Model.runHooks`.
// A hook of our own could not time the others, and would keep lists from being inserted in batches.
// Without that method the profile lists no hooks, which test/profile/runners.test.mjs would show.
import type { HookWatcher } from '../orm';
import { onSequelizeInstance } from './instances';

interface Hooked {
  name: string;
  sequelize?: Hooked;
  hasHook(type: unknown): boolean;
  runHooks?(type: unknown, ...rest: unknown[]): unknown;
}

/** Has `around` run the hooks of one type, for each model that has any. */
export function watchModelHooks(around: HookWatcher): void {
  const watched = new WeakSet<Hooked>();
  onSequelizeInstance((sequelize) => {
    const { Model } = sequelize.constructor as unknown as { Model?: Hooked };
    const runHooks = Model?.runHooks;
    if (!runHooks || watched.has(Model)) return;
    watched.add(Model);
    Model.runHooks = function (type, ...rest) {
      const run = (): unknown => runHooks.call(this, type, ...rest);
      const hasAny =
        typeof type === 'string' && (this.hasHook(type) || this.sequelize?.hasHook(type));
      return hasAny ? around(this.name, type, run) : run();
    };
  });
}
