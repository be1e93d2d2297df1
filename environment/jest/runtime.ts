import { attach } from './attach';
import type { Bridge, Environment, ProjectConfig } from './bridge';
import type { Resolver } from './fast-modules/eligible';
import { FastLoader } from './fast-modules/loader';
import { runtimeClass } from './runtime-internals';

const MARK = require.resolve('./fast-modules/registry-mark');

/**
 * The preset's module runtime. A project's or a docblock's own `testEnvironment` replaces ours, and
 * this is the one place that is handed every environment before any of the project's code runs.
 */
class FactoryJestRuntime extends runtimeClass() {
  private readonly bridge: Bridge;
  private readonly jestsLoader: FastLoader;

  constructor(
    config: ProjectConfig,
    environment: Environment,
    resolver: Resolver,
    ...rest: unknown[]
  ) {
    super(config, environment, resolver, ...rest);
    this.fastLoader = new FastLoader(config, environment, {
      resolver,
      owner: 'project',
      require: (from, name) => this.requireModuleOrMock(from, name),
      registry: () => this.requireModule(MARK) as object,
    });
    this.bridge = attach(environment, config);
    this.jestsLoader = new FastLoader(config, environment, {
      resolver,
      owner: 'jest',
      require: (from, name) => this.requireInternalModule(from, name),
      registry: () => this,
    });
  }

  override requireInternalModule(from: string, name?: string): unknown {
    const { plan } = this.bridge;
    const fast = name && plan?.fastLoading && this.jestsLoader.load(from, name, plan.site.cacheDir);
    return fast ? fast.exports : super.requireInternalModule(from, name);
  }
}

export = FactoryJestRuntime;
