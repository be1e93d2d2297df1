import type { Values } from '../adapter';
import type { CompiledFactory } from '../definition/compile';
import { unknownModel } from '../definition/inheritance';
import { refuseMocked } from '../definition/mocked-models';
import { describeStep, noteChain } from '../errors/chain';
import { CycleError } from '../errors/errors';
import { attributeListOf } from './attribute-list';
import { Evaluation, type Origin, type Strategy } from './evaluation';
import { announce, hasRunListeners } from './events';
import { savedRecords } from './saved-records';
import { finish, type Steps } from './steps';

const DEEPEST_GRAPH = 100;

function checkDepth(evaluation: Evaluation): void {
  const { name } = evaluation.compiled.factory;
  const { fixed, key } = evaluation.origin;
  for (
    let above = evaluation.origin.parent;
    fixed && above?.origin.fixed;
    above = above.origin.parent
  ) {
    if (above.origin.fixed !== fixed) continue;
    throw new CycleError(
      `Associations form a cycle: "${key}" makes a record of factory "${name}", which needs ` +
        `another, without end. Move one association into a trait, or end the chain with an ` +
        `override such as { ${key}: ${fixed.count === undefined ? 'null' : '[]'} }.`,
    );
  }
  if (evaluation.depth <= DEEPEST_GRAPH) return;
  throw new CycleError(
    `The graph is deeper than ${DEEPEST_GRAPH} records at factory "${name}". ` +
      'Look for an association or a hook that leads back to its own factory, and give it an end.',
  );
}

export function prepare(
  compiled: CompiledFactory,
  overrides: Values | undefined,
  strategy: Strategy,
  origin: Origin,
): Evaluation {
  try {
    if (!compiled.hasModel && strategy.associations !== 'omitted')
      throw unknownModel(compiled.inheritance);
    if (strategy.name === 'create') refuseMocked(compiled.adapter.name, origin.helper);
    return new Evaluation(attributeListOf(compiled, overrides), overrides, strategy, origin);
  } catch (error) {
    const { parent, key } = origin;
    throw parent ? noteChain(error, parent, describeStep(compiled.factory.name, key)) : error;
  }
}

function* carryOut(evaluation: Evaluation): Steps<unknown> {
  const { origin, strategy } = evaluation;
  const end = hasRunListeners() ? announce(evaluation) : undefined;
  let result: unknown;
  try {
    if (evaluation.depth > 0) checkDepth(evaluation);
    const writing = origin.batch?.admit(evaluation);
    if (writing) yield writing;
    result = yield* strategy.steps(evaluation);
  } catch (error) {
    noteChain(error, evaluation);
    end?.({ error });
    throw error;
  }
  end?.({ result });
  if (strategy.name === 'create')
    savedRecords.note?.(evaluation.compiled.factory.name, result as object);
  return result;
}

/** Makes one record. */
export function perform(
  compiled: CompiledFactory,
  overrides: Values | undefined,
  strategy: Strategy,
  origin: Origin,
): Steps<unknown> {
  return carryOut(prepare(compiled, overrides, strategy, origin));
}

/** Makes one record for a helper: the result, or a promise of it. */
export function performNow(evaluation: Evaluation): unknown {
  let made: object | undefined;
  try {
    if (evaluation.depth === 0 && !hasRunListeners())
      made = evaluation.strategy.atOnce?.(evaluation);
  } catch (error) {
    throw noteChain(error, evaluation);
  }
  return made ?? finish(carryOut(evaluation));
}
