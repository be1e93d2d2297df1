import type { Model, ModelAdapter } from '../../src/factory/adapter';
import { kindOf } from '../../src/factory/brands';
import { compileFactory, type CompiledFactory } from '../../src/factory/definition/compile';
import type { Factory } from '../../src/factory/definition/factory';
import { factoryOfModel, findFactory } from '../../src/factory/definition/find-factory';
import type { Strategy } from '../../src/factory/evaluation/evaluation';
import { perform } from '../../src/factory/evaluation/perform';
import { finish } from '../../src/factory/evaluation/steps';
import { hasRows, isModelSubject, type StoredModel } from '../../src/factory/records';
import { declarationOf } from '../../src/setup/handle';
import { create, prepareToSave, saveRecord } from '../../src/strategy/create';
import { attributeNames } from './attributes';
import { MatcherError } from './matcher-error';
import { printError, printRefusal } from './objections';
import { asName, wrongKind } from './subjects';
// Registers the ORMs with the factories, for a file that has used no helper yet.
import '../../src/api/helpers';

/** A wrong name is the test's mistake, not the factory's. */
export function lookingUp<Found>(matcher: string, lookUp: () => Found): Found {
  try {
    return lookUp();
  } catch (error) {
    throw new MatcherError(`${matcher}: ${(error as Error).message}`);
  }
}

export function asFactory(matcher: string, subject: unknown): Factory {
  const isClass = typeof subject === 'function' && subject.prototype && !declarationOf(subject);
  if (
    typeof subject !== 'string' &&
    !isClass &&
    kindOf(subject) !== 'factory' &&
    !isModelSubject(subject)
  ) {
    throw wrongKind(matcher, 'a factory as its subject: a name, a handle or a model', subject);
  }
  return lookingUp(matcher, () => findFactory(subject, ''));
}

export function withRows(matcher: string, { name }: Factory, adapter: ModelAdapter): StoredModel {
  if (hasRows(adapter)) return adapter;
  throw new MatcherError(`${matcher}: factory "${name}" makes no records of a database.`);
}

const CREATING = { namespace: '', async: true, helper: 'create' };

/** Creates a record of a model, with its usual factory. */
export async function createOf(model: Model): Promise<object> {
  const compiled = compileFactory(factoryOfModel(model, ''), [], '', model);
  return (await finish(perform(compiled, undefined, create, { ...CREATING }))) as object;
}

/** `refusal` is why `record` was not saved. */
export interface Trial {
  record: object;
  refusal?: string;
}

/** A factory of rows, for a matcher to try things on inside a probe. */
export class FactorySubject {
  readonly label: string;
  readonly model: StoredModel;
  private readonly compiled: CompiledFactory;

  constructor(
    private readonly matcher: string,
    subject: unknown,
  ) {
    const factory = asFactory(matcher, subject);
    const preferred = typeof subject === 'function' ? subject : undefined;
    this.label = `factory "${factory.name}"`;
    this.compiled = lookingUp(matcher, () => compileFactory(factory, [], '', preferred));
    this.model = withRows(matcher, factory, this.compiled.adapter);
  }

  attributes(names: unknown[]): string[] {
    if (names.length === 0) throw new MatcherError(`${this.matcher} needs at least one attribute.`);
    const among = { model: this.model, kind: 'attribute', known: attributeNames(this.model) };
    return [...new Set(names.map((name) => asName(this.matcher, name, among)))];
  }

  /**
   * Creates a record up to its own save, and lets `change` at it just before. An override would
   * not do: lazy attributes and the factory's hooks read it, and their failure is no refusal.
   */
  async trial(change?: (record: object) => unknown, overrides?: object): Promise<Trial> {
    const strategy: Strategy = {
      ...create,
      *steps(evaluation) {
        const record = (yield* prepareToSave(evaluation)) as object;
        yield Promise.resolve(change?.(record));
        try {
          yield* saveRecord(evaluation, record);
          return { record };
        } catch (error) {
          return { record, refusal: printRefusal(error) };
        }
      },
    };
    const origin = { ...CREATING };
    try {
      return (await finish(perform(this.compiled, overrides as never, strategy, origin))) as Trial;
    } catch (error) {
      throw error instanceof MatcherError ? error : this.cannotCreate(printError(error));
    }
  }

  /** Without a valid record to start from there is no answer, and `.not` must not pass for that. */
  async valid(...args: Parameters<FactorySubject['trial']>): Promise<object> {
    const { record, refusal } = await this.trial(...args);
    if (refusal !== undefined) throw this.cannotCreate(refusal);
    return record;
  }

  private cannotCreate(reason: string): MatcherError {
    return new MatcherError(`${this.matcher}: ${this.label} cannot be created.\n  ${reason}`);
  }
}
