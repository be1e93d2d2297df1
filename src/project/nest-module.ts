// Finds the part of a NestJS application that makes its ORM's clients, so that its queues,
// caches and clients are not started. It reads the metadata that Nest's decorators leave, under
// the keys of @nestjs/common/constants. test/cli/nest.test.mjs fails if those change.
import type { NestSigns } from '../orm/orm';
import { listings, orms } from '../orm/orms';
import { FactoryError } from '../support/factory-error';

type Class = abstract new (...args: never[]) => unknown;
type List = 'imports' | 'providers' | 'exports';
type DynamicModule = { module: Class; global?: boolean } & Partial<Record<List, unknown[]>>;
type Module = Class | DynamicModule;

interface CustomProvider {
  provide: unknown;
  useClass?: Class;
  useFactory?: unknown;
  useExisting?: unknown;
  inject?: unknown[];
}

function metadata<Value>(key: string, target: object): Value | undefined {
  return (Reflect as { getMetadata?(key: string, target: object): Value }).getMetadata?.(
    key,
    target,
  );
}

const classOf = (module: Module): Class => (typeof module === 'function' ? module : module.module);

/** What `forwardRef(() => X)` stands for. */
function dereferenced(value: unknown): unknown {
  const { forwardRef } = Object(value) as { forwardRef?: () => unknown };
  return forwardRef ? forwardRef() : value;
}

function listOf(module: Module, list: List): unknown[] {
  const added = typeof module === 'function' ? [] : (module[list] ?? []);
  return [...(metadata<unknown[]>(list, classOf(module)) ?? []), ...added].map(dereferenced);
}

export function isNestModule(value: unknown): value is Module {
  // What `AppModule.register()` gives.
  if (typeof value !== 'function') return typeof Object(value).module === 'function';
  return ['imports', 'providers'].some((list) => metadata(list, value) !== undefined);
}

async function importsOf(module: Module): Promise<Module[]> {
  return (await Promise.all(listOf(module, 'imports'))).filter(Boolean) as Module[];
}

async function withImports(modules: Iterable<Module>): Promise<Module[]> {
  const all = new Set(modules);
  for (const module of all) for (const each of await importsOf(module)) all.add(each);
  return [...all];
}

function tokenOf(provider: unknown): unknown {
  return (Object(provider) as CustomProvider).provide ?? provider;
}

function injectedBy(provider: unknown): unknown[] {
  if (typeof provider !== 'function') {
    const { useClass, useExisting, inject = [] } = Object(provider) as CustomProvider;
    if (useClass) return injectedBy(useClass);
    return useExisting ? [useExisting] : inject.map((each) => Object(each).token ?? each);
  }
  return [
    ...(metadata<unknown[]>('design:paramtypes', provider) ?? []),
    ...(metadata<{ param: unknown }[]>('self:paramtypes', provider) ?? []).map(
      ({ param }) => param,
    ),
    ...(metadata<{ type: unknown }[]>('self:properties_metadata', provider) ?? []).map(
      ({ type }) => type,
    ),
  ].map(dereferenced);
}

function exportsAny(module: Module, tokens: unknown[], seen = new Set<unknown>()): boolean {
  if (seen.has(module)) return false;
  seen.add(module);
  return listOf(module, 'exports').some(
    (each) =>
      tokens.includes(tokenOf(each)) || (isNestModule(each) && exportsAny(each, tokens, seen)),
  );
}

const signs = (): NestSigns[] => orms().flatMap((orm) => orm.nest ?? []);

function partsOf(provider: unknown): [name: string, maker: unknown] {
  const { useClass, useFactory } = Object(provider) as CustomProvider;
  const token = tokenOf(provider);
  return [
    typeof token === 'function' ? token.name : String(token),
    useFactory ?? useClass ?? provider,
  ];
}

/** Nothing watches such a client being made, so it has to be taken from the compiled module. */
const isClientProvider = (provider: unknown): boolean =>
  listings.some((listing) => listing.isClientProvider?.(...partsOf(provider)));

function providesInstance(provider: unknown): boolean {
  const isFactory = Boolean((Object(provider) as CustomProvider).useFactory);
  return (
    isClientProvider(provider) ||
    signs().some((each) => each.providesClient?.(...partsOf(provider), isFactory))
  );
}

export function clientTokensIn(modules: unknown[]): unknown[] {
  const providers = modules.flatMap((module) => listOf(module as Module, 'providers'));
  return providers.filter(isClientProvider).map(tokenOf);
}

/** The root module imports the whole application, so its own provider is taken out of it. */
async function onlyInstanceOf(root: Module): Promise<DynamicModule> {
  const own = listOf(root, 'providers');
  const providers = new Set(own.filter(providesInstance));
  for (const provider of providers) {
    const tokens = injectedBy(provider);
    for (const each of own) if (tokens.includes(tokenOf(each))) providers.add(each);
  }
  const tokens = [...providers].flatMap(injectedBy);
  const imports = (await importsOf(root)).filter((each) => exportsAny(each, tokens));
  return { module: class DatabaseOnly {}, providers: [...providers], imports };
}

function isGlobal(module: Module): boolean {
  return Boolean(Object(module).global ?? metadata('__module:global__', classOf(module)));
}

/** The modules that make clients, and the global modules that those rely on. */
export async function databaseModulesOf(root: Module): Promise<unknown[]> {
  const all = await withImports([root]);
  const chosen: Module[] = [];
  for (const module of all) {
    const makesOne =
      signs().some(({ coreModule }) => classOf(module).name === coreModule) ||
      listOf(module, 'providers').some(providesInstance);
    if (makesOne) chosen.push(module === root ? await onlyInstanceOf(root) : module);
  }
  if (chosen.length === 0) {
    const sought = signs().map(({ description }) => description);
    throw new FactoryError(
      `The "models" function returns ${classOf(root).name}, in which ${sought.join(', and ')} was found. ` +
        'Make the instance in that function instead.',
    );
  }
  for (;;) {
    const reached = await withImports(chosen);
    const tokens = reached.flatMap((each) => listOf(each, 'providers')).flatMap(injectedBy);
    // A bare `ConfigModule` gives the values that `ConfigModule.forRoot()` loads elsewhere.
    const needed = all.filter(
      (each) =>
        !reached.includes(each) &&
        (isGlobal(each) || reached.includes(classOf(each))) &&
        exportsAny(each, tokens),
    );
    if (needed.length === 0) return chosen;
    chosen.push(...needed);
  }
}
