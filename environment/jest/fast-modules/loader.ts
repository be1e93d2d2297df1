// Jest reads, compiles and wraps each of Sequelize's several hundred files anew for every test file,
// which is most of what a small file costs. This loader compiles them once for each worker, and still
// evaluates them afresh in each file's own realm. Every `require` goes back through Jest, so mocks
// apply and the application and Sequelize share each module.
import path from 'node:path';
import type { Environment, ProjectConfig } from '../bridge';
import { BUILT_INS, compiledOnce } from './compiled';
import { Eligibility, type Owner, type Resolver } from './eligible';

interface Module {
  exports: unknown;
}

/** What the loader needs of a test file's runtime. */
export interface Host {
  resolver: Resolver;
  owner: Owner;
  /** Jest's `require`, with its mocks. */
  require(from: string, name: string): unknown;
  /** An object that stands for the module registry in force. */
  registry(): object;
}

// A worker is sent a new config with each test file, but keeps one resolver for each project.
const eligibilities = new WeakMap<Resolver, Map<string, Eligibility>>();

function eligibilityFor(
  config: ProjectConfig,
  { resolver, owner }: Host,
  conditions: string[],
): Eligibility {
  const key = [owner, ...conditions].join();
  const known = eligibilities.get(resolver) ?? new Map<string, Eligibility>();
  const eligibility = known.get(key) ?? new Eligibility(config, resolver, conditions, owner);
  eligibilities.set(resolver, known.set(key, eligibility));
  return eligibility;
}

export class FastLoader {
  private readonly registries = new WeakMap<object, Map<string, Module>>();
  private readonly eligibility: Eligibility;
  private builtIns: unknown[] | undefined;

  constructor(
    config: ProjectConfig,
    private readonly environment: Environment,
    private readonly host: Host,
  ) {
    this.eligibility = eligibilityFor(config, host, [
      'require',
      'default',
      ...(environment.exportConditions?.() ?? []),
    ]);
  }

  /** The module that this `require` leads to, or nothing if it is for Jest to load. */
  load(from: string, name: string, cacheDir: string): Module | undefined {
    const file = this.eligibility.fileFor(from, name);
    const script = file && compiledOnce(file, cacheDir);
    const context = this.environment.getVmContext();
    if (!script || !context) return undefined;

    const mark = this.host.registry();
    let registry = this.registries.get(mark);
    if (!registry) this.registries.set(mark, (registry = new Map()));
    const loaded = registry.get(file);
    if (loaded) return loaded;

    this.builtIns ??= BUILT_INS.map((name) => Reflect.get(this.environment.global, name));
    const require = (name: string): unknown => this.host.require(file, name);
    require.resolve = (...args: [string]): string =>
      (require('node:module') as typeof import('node:module')).createRequire(file).resolve(...args);
    const exports = new (this.builtIns[0] as ObjectConstructor)();
    const module = { exports, id: file, filename: file, require };
    registry.set(file, module);
    try {
      script
        .runInContext(context)(...this.builtIns)
        .call(exports, module, exports, require, path.dirname(file), file);
    } catch (error) {
      registry.delete(file);
      throw error;
    }
    return module;
  }
}
