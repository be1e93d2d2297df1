import Module, { createRequire } from 'node:module';
import path from 'node:path';
import { guardSequelize, refuseSequelize } from '../../src/project/guard';
import { isSequelizeClass } from '../../src/support/is-sequelize-class';
import { realmState } from '../../src/support/realm-state';

/**
 * Guards each copy of Sequelize as Node loads it. Its ES module wraps its CommonJS one, whose entry
 * requires `./sequelize`, so `import` passes here too.
 */
export function watchRequire(root: string, pool: string): void {
  // The vm pools have a module loader of their own, which offers no such hook.
  if (pool.startsWith('vm'))
    return guardSequelize(createRequire(path.join(root, 'package.json'))('sequelize'));
  realmState('watch-require', () => {
    const { require } = Module.prototype;
    Module.prototype.require = function (this: Module, name: string) {
      if (!name.includes('sequelize')) return require.call(this, name);
      if (this.filename?.includes(path.join('@sequelize', 'core'))) refuseSequelize('7');
      const exported = require.call(this, name);
      if (isSequelizeClass(exported)) guardSequelize(exported as never);
      return exported;
    };
    return true;
  });
}
