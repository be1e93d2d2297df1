import Module from 'node:module';
import vm from 'node:vm';
import { watched } from '../src/orm/orms';
import { guardLibrary } from '../src/project/guard';
import { realmState } from '../src/support/realm-state';

function wrapRequire(): void {
  const { require } = Module.prototype;
  Module.prototype.require = function (this: Module, name: string) {
    const listing = watched.find(({ loading }) => loading.isPackage(name));
    if (!listing) return require.call(this, name);
    listing.loading.checkPackage?.(this.filename ?? '');
    const exported: unknown = require.call(this, name);
    if (listing.loading.isLibrary(exported)) guardLibrary(listing, exported);
    return exported;
  };
}

/** Guards each copy of an ORM as it loads: by Node, in a bundle, or by a vm pool's own loader. */
export function watchRequire(): void {
  realmState('watch-require', () => {
    for (const listing of watched) {
      const guard = (library: unknown): void => guardLibrary(listing, library);
      listing.loading.onLoaded?.(Function, guard);
      listing.loading.loadedCopies?.(require.cache).forEach(guard);
    }
    if (vm.runInThisContext('Object') === Object) wrapRequire();
    return true;
  });
}
