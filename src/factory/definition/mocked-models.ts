// A runner makes an automatic mock by evaluating the real module first. So the real model is there
// to build records, though saving one would tell the mocked application nothing.
import { moduleGeneration } from '../../support/module-generation';
import { describeModuleMocks } from '../../support/module-mocks';
import { realmState } from '../../support/realm-state';
import type { Model } from '../adapter';
import { UnknownModelError } from '../errors/errors';
import { findModel, isOrmModel } from './find-model';

/** When each model's name was last seen on a mock. After a reset of the modules it may be real again. */
const mocked = realmState('mocked-models', () => new Map<string, number>());

export function noteMocked(name: string): void {
  mocked.set(name, moduleGeneration());
}

export function hasMockedModels(): boolean {
  return mocked.size > 0;
}

/** Whether `value` is Jest's or Vitest's automatic mock of an ORM's model. */
export function noteIfMocked(value: unknown): value is Model {
  if (typeof value !== 'function' || !(value as { _isMockFunction?: true })._isMockFunction)
    return false;
  if (!isOrmModel(value as Model)) return false;
  noteMocked(value.name);
  return true;
}

/** Looks through a module's exports, and through those of its default export. */
export function noteMockedModels(exports: unknown): void {
  const values = Object.entries(Object(exports));
  for (const value of [exports, ...values.map(([, each]) => each)]) noteIfMocked(value);
  const [, main] = values.find(([name]) => name === 'default') ?? [];
  if (main !== exports) Object.values(Object(main)).forEach(noteIfMocked);
}

/** The model itself, or for a mock the real one, if that was ever defined. */
export function unmocked(model: Model | undefined): Model | undefined {
  return noteIfMocked(model) ? findModel(model.name, '') : model;
}

export function refuseMocked(model: string, helper: string): void {
  if (mocked.size === 0 || mocked.get(model) !== moduleGeneration()) return;
  throw new UnknownModelError(
    `${helper}() cannot save a ${model}: that model is mocked here, by ${describeModuleMocks()}. ` +
      'Remove that mock, or use build(), buildStubbed() or attributesFor() instead.',
  );
}
