// The part of the glue that lives outside Jest's sandbox. Models, factories and Sequelize are
// evaluated inside it, so this only passes the runner's events in.
import type { Plan } from '../../src/project/session';
import { isSequelizeClass } from '../../src/support/is-sequelize-class';
import type {
  Bridge,
  Environment,
  EventHandler,
  ProjectConfig,
  TestEvent,
  TestState,
} from './bridge';
import { saveCompiled } from './fast-modules/compiled';
import { planOfRun } from './handover';
import { onRequire, onReset, testPathOf, type Runtime } from './runtime-internals';
import { showDeclarations } from './ts-jest-internals';

const BRIDGE = Symbol.for('factory-jest.bridge');
const SEQUELIZE_ENTRY = require.resolve('./sandbox/sequelize-loaded');
const SETUP = require.resolve('./setup');
const attached = new WeakMap<Environment, Bridge>();
let preparing: Bridge['preparing'];

export function setPreparing(value: Bridge['preparing']): void {
  preparing = value;
}

function transpile(file: string): string {
  const { createJiti } = require('jiti') as typeof import('jiti', {
    with: { 'resolution-mode': 'import' },
  });
  const source = require('node:fs').readFileSync(file, 'utf8') as string;
  return createJiti(file, { fsCache: false }).transform({
    source,
    filename: file,
    ts: /ts$/.test(file),
  });
}

/** Wraps the instance's handler, so that a subclass or a foreign environment needs no `super`. */
function forwardEvents(environment: Environment, bridge: Bridge, runtime: Runtime): void {
  const theirs = environment.handleTestEvent?.bind(environment) as Bridge['onEvent'];
  const forward = (event: TestEvent, state: TestState): unknown =>
    Promise.all([theirs?.(event, state), bridge.onEvent?.(event, state)]);
  // Jest 29 does not call what a setup file exports, and a config may name the environment alone.
  const setUp = (): Promise<void> => (runtime.requireModule(SETUP) as () => Promise<void>)();
  const handler: Bridge['onEvent'] = (event, state) =>
    event.name === 'setup' ? setUp().then(() => forward(event, state)) : forward(event, state);
  environment.handleTestEvent = handler as EventHandler;
}

/** Connects an environment, ours or any other, to the run. */
export function attach(environment: Environment, config: ProjectConfig): Bridge {
  const known = attached.get(environment);
  if (known) return known;
  let runtime: Runtime;
  let ownRun: { plan: Plan; end(): Promise<void> } | undefined;

  const bridge: Bridge = {
    config,
    plan: preparing ? undefined : planOfRun(config),
    preparing,
    sawSequelize: false,
    async ready() {
      if (bridge.plan || preparing) return;
      ownRun = await (require('./own-run') as typeof import('./own-run')).startOwnRun(config);
      bridge.plan = ownRun.plan;
    },
    testPath: () => testPathOf(runtime),
    isEsm: (file) => runtime.unstable_shouldLoadAsEsm(file),
    transpile,
  };
  attached.set(environment, bridge);
  // A function, because Jest 30 empties the objects that it finds on the global at teardown.
  Object.defineProperty(environment.global, BRIDGE, { value: () => bridge, configurable: true });

  showDeclarations(config, () => bridge.plan?.typesFile);

  const inSandbox = (): typeof import('./sandbox/sequelize-loaded') =>
    runtime.requireModule(__filename, SEQUELIZE_ENTRY) as never;

  onRequire(environment, (loading, from, name, proceed) => {
    // By its first module, the environment is fully constructed and circus has not yet asked it.
    if (!runtime) {
      forwardEvents(environment, bridge, loading);
      onReset(loading, () => bridge.onReset?.());
    }
    runtime = loading;
    if (name === undefined) return proceed();
    if (name === '@sequelize/core') inSandbox().refuseSequelize('7');
    const { plan } = bridge;
    const fast = plan?.fastLoading && runtime.fastLoader?.load(from, name, plan.site.cacheDir);
    const exported = fast ? fast.exports : proceed();
    if (name.includes('sequelize') && isSequelizeClass(exported))
      inSandbox().sequelizeLoaded(exported as never);
    return exported;
  });

  const teardown = environment.teardown.bind(environment);
  environment.teardown = async () => {
    try {
      await bridge.onEnd?.();
      await ownRun?.end();
      saveCompiled();
    } finally {
      await teardown();
    }
  };
  return bridge;
}
