// Sees Faker load, by each way that a runner can load it, without loading it for a file that does not.
import Module from 'node:module';
import vm from 'node:vm';
import { realmState } from '../src/support/realm-state';

type Listener = (exports: unknown) => void;

export function isFakerName(name: string): boolean {
  return name.startsWith('@faker-js/faker');
}

/** Whether a path or URL is one of Faker's entry points, also where it is installed by an alias. */
export function isFakerFile(file: string): boolean {
  return /faker[^/\\]*[/\\]dist[/\\](index|locale[/\\]\w+)\.c?js(\?.*)?$/.test(file);
}

/** For Node's own `require`. */
export function watchFakerRequire(loaded: Listener): void {
  // A vm pool has a `Module` of its own, whose `require` cannot be read from the prototype.
  if (vm.runInThisContext('Object') !== Object) return;
  realmState('watch-faker', () => {
    const { require } = Module.prototype;
    Module.prototype.require = function (this: Module, name: string) {
      const exports: unknown = require.call(this, name);
      if (isFakerName(name)) loaded(exports);
      return exports;
    };
    return true;
  });
}

/**
 * For the ES modules of a vm context. Faker and its importer are evaluated in one step, so the only
 * place between them is the end of Faker's own text.
 */
export function watchFakerModules(context: object | null, loaded: Listener): void {
  const { SourceTextModule } = vm;
  if (!SourceTextModule || !context) return;
  const listeners = realmState('watch-faker-modules', () => {
    const byContext = new WeakMap<object, Listener>();
    const construct = (
      Original: typeof SourceTextModule,
      [text, options = {}]: ConstructorParameters<typeof SourceTextModule>,
    ): vm.SourceTextModule => {
      const listener = options.context && byContext.get(options.context);
      if (!listener || !isFakerFile(options.identifier ?? '')) return new Original(text, options);
      return new Original(`${text}\n;import.meta.loaded();`, {
        ...options,
        initializeImportMeta(meta, module) {
          options.initializeImportMeta?.(meta, module);
          Object.assign(meta, { loaded: () => listener(module.namespace) });
        },
      });
    };
    Object.assign(vm, { SourceTextModule: new Proxy(SourceTextModule, { construct }) });
    return byContext;
  });
  listeners.set(context, loaded);
}
