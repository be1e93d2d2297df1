import { attach, type Environment, type ProjectConfig } from './bridge';
import type { Resolver } from './fast-modules/eligible';
import { FastLoader } from './fast-modules/loader';
import { runtimeClass } from './runtime-internals';

/**
 * The preset's module runtime. A project's or a docblock's own `testEnvironment` replaces ours, and
 * this is the one place that is handed every environment before any of the project's code runs.
 */
class FactoryJestRuntime extends runtimeClass() {
  constructor(
    config: ProjectConfig,
    environment: Environment,
    resolver: Resolver,
    ...rest: unknown[]
  ) {
    super(config, environment, resolver, ...rest);
    attach(environment, config);
    this.fastLoader = new FastLoader(config, environment, {
      resolver,
      requireModuleOrMock: (from, name) => this.requireModuleOrMock(from, name),
      loadWithJest: (file) => this.requireModule(file),
    });
  }
}

export = FactoryJestRuntime;
