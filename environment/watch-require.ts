import Module from 'node:module';
import path from 'node:path';
import vm from 'node:vm';
import { guardSequelize, refuseSequelize } from '../src/project/guard';
import { loadedCopies, onSequelizeLoaded } from '../src/orm/sequelize/loaded-copies';
import { isSequelizeClass } from '../src/support/is-sequelize-class';
import { realmState } from '../src/support/realm-state';

/** Sequelize's ES module wraps its CommonJS one, whose entry requires `./sequelize`, so `import` passes here too. */
function wrapRequire(): void {
  const { require } = Module.prototype;
  Module.prototype.require = function (this: Module, name: string) {
    if (!name.includes('sequelize')) return require.call(this, name);
    if (this.filename?.includes(path.join('@sequelize', 'core'))) refuseSequelize('7');
    const exported: unknown = require.call(this, name);
    if (isSequelizeClass<never>(exported)) guardSequelize(exported);
    return exported;
  };
}

/** Guards each copy of Sequelize as it loads: by Node, in a bundle, or by a vm pool's own loader. */
export function watchRequire(): void {
  realmState('watch-require', () => {
    onSequelizeLoaded(Function, guardSequelize);
    loadedCopies(require.cache).forEach(guardSequelize);
    if (vm.runInThisContext('Object') === Object) wrapRequire();
    return true;
  });
}
