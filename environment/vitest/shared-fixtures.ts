// The lives of `test.extend` fixtures of the scopes 'file' and 'worker'. Vitest would set one up
// inside the first test that asks for it, whose rollback would take its rows from all the others.
import type { TestRunner } from 'vitest' with { 'resolution-mode': 'import' };
import { onStatement } from '../../src/database/statements';
import type { Scope } from '../../src/scope/scope';
import { currentScope, enterScope, leaveScope, runAs, stepOutTo } from '../../src/scope/stack';
import { closeDatabases } from '../../src/database/template/close';
import { FactoryError } from '../../src/support/factory-error';
import { realmState } from '../../src/support/realm-state';

export type Values = Record<string, unknown>;
export type FixtureFunction = (values: Values, use: (value: unknown) => Promise<void>) => unknown;

export interface SharedFixture {
  name: string;
  scope: 'file' | 'worker';
  setUp: FixtureFunction;
  /** The names that `setUp` destructures. */
  uses: string[];
}

/** A fixture that was set up, with these values of those that it uses. */
interface Instance {
  fixture: SharedFixture;
  inputs: unknown[];
  value: Promise<unknown>;
  /** Whether it may outlive its test file. Its rows cannot. */
  isPortable: boolean;
  /** Set once it has given its value. */
  tearDown?: () => Promise<unknown>;
}

const READ = /^\s*(SELECT|SHOW|PRAGMA)\b/i;

// A worker that is not isolated gives each file a new runner.
const state = realmState('shared-fixtures', () => ({
  instances: [] as Instance[],
  /** The scope of the file's top level. */
  top: undefined as Scope | undefined,
  /** Whether the worker keeps its modules for another file. */
  workerGoesOn: false,
  stepBack: undefined as (() => void) | undefined,
}));

async function endWithWorker(): Promise<void> {
  if (state.instances.length === 0) return;
  const scope = enterScope('file', "the worker's fixtures");
  await tearDownFixtures(false).finally(() => leaveScope(scope).then(closeDatabases));
}

/** Called as the scope of a file's top level begins. */
export function shareFixturesOf(runner: TestRunner): void {
  const workerGoesOn = !runner.config.isolate && !runner.pool.startsWith('vm');
  if (workerGoesOn && !state.workerGoesOn) runner.onCleanupWorkerContext(endWithWorker);
  Object.assign(state, { top: currentScope(), workerGoesOn });
}

/** Returns to the scope of the test or hook, even if that gave up waiting for a fixture. */
export function stepBack(): void {
  state.stepBack?.();
  state.stepBack = undefined;
}

function tooLate({ name, scope }: SharedFixture): Error {
  return new FactoryError(
    `The ${scope} fixture "${name}" writes to the database, but was first asked for after a test or ` +
      'hook had used it, and their rollback would take its rows. Ask for it at the top of the ' +
      `file, with \`test.beforeAll(({ ${name} }) => {})\`, or give it \`auto: true\`.`,
  );
}

function start(fixture: SharedFixture, values: Values, inputs: unknown[]): Instance {
  const { name, scope, setUp } = fixture;
  const back = state.top && stepOutTo(state.top);
  if (back) state.stepBack = back;
  const stopListening = onStatement(({ sql }) => {
    instance.isPortable = false;
    if (!back && !READ.test(sql)) currentScope()?.fail((late ??= tooLate(fixture)));
  });
  let late: Error | undefined;
  const value = new Promise((resolve, reject) => {
    const use = (given: unknown): Promise<void> =>
      new Promise((release) => {
        instance.tearDown = () => (release(), finished);
        resolve(given);
      });
    // What a worker's fixture leaves running belongs to no file, and so is no file's leftover.
    const origin = scope === 'worker' ? undefined : state.top;
    const finished = Promise.resolve().then(() => runAs(origin, () => setUp(values, use)));
    const unused = (): void =>
      reject(new Error(`Fixture "${name}" returned without calling "use".`));
    finished.then(unused, reject);
  }).finally(() => {
    stopListening();
    if (state.stepBack === back) stepBack();
  });
  const instance: Instance = { fixture, inputs, value, isPortable: scope === 'worker' };
  return instance;
}

/** The fixture's value, which is set up in the scope of the file's top level when first asked for. */
export function valueOf(fixture: SharedFixture, values: Values): Promise<unknown> {
  const inputs = fixture.uses.map((name) => values[name]);
  let instance = state.instances.find(
    (each) =>
      each.fixture === fixture && each.inputs.every((input, at) => Object.is(input, inputs[at])),
  );
  if (!instance) state.instances.push((instance = start(fixture, values, inputs)));
  return instance.value;
}

/**
 * Tears fixtures down, the latest first. With `workerGoesOn`, a worker's fixture stays for the next
 * file if its set-up sent no statement, and it uses none that did.
 */
export async function tearDownFixtures(workerGoesOn = state.workerGoesOn): Promise<void> {
  const ofWorker = state.instances.filter(({ fixture }) => fixture.scope === 'worker');
  const ending = state.instances.filter(({ fixture }) => fixture.scope === 'file');
  const kept: Instance[] = [];
  const ended: Instance[] = [];
  for (const instance of ofWorker) {
    const restsOnEnded = ended.some(({ fixture }) => instance.fixture.uses.includes(fixture.name));
    const stays = workerGoesOn && instance.isPortable && instance.tearDown && !restsOnEnded;
    (stays ? kept : ended).push(instance);
  }
  state.instances = kept;
  const errors: unknown[] = [];
  for (const { tearDown } of [...ended, ...ending].reverse())
    await tearDown?.().catch((error: unknown) => errors.push(error));
  if (errors.length > 0) throw errors.length > 1 ? new AggregateError(errors) : errors[0];
}
