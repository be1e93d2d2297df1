import type { Values } from '../adapter';
import { describeStep, noteChain } from '../errors/chain';
import { CycleError } from '../errors/errors';
import { announce, hasRunListeners } from './events';
import { layoutOf } from './attribute-list';
import { unknownModel } from '../definition/inheritance';
import type { Plan } from '../definition/compile';
import { Run, type Origin, type Strategy } from './evaluation';
import { finish, type Steps } from './steps';

const DEEPEST_GRAPH = 100;

function checkDepth(run: Run): void {
  const { name } = run.layout.plan.factory;
  const { fixed, key } = run.origin;
  for (let above = run.origin.parent; fixed && above?.origin.fixed; above = above.origin.parent) {
    if (above.origin.fixed !== fixed) continue;
    throw new CycleError(
      `Associations form a cycle: "${key}" makes a record of factory "${name}", which needs ` +
        `another, without end. Move one association into a trait, or end the chain with an ` +
        `override such as { ${key}: ${fixed.count === undefined ? 'null' : '[]'} }.`,
    );
  }
  if (run.depth <= DEEPEST_GRAPH) return;
  throw new CycleError(
    `The graph is deeper than ${DEEPEST_GRAPH} records at factory "${name}". ` +
      'Look for an association or a hook that leads back to its own factory, and give it an end.',
  );
}

export function prepare(
  plan: Plan,
  overrides: Values | undefined,
  strategy: Strategy,
  origin: Origin,
): Run {
  try {
    if (!plan.hasModel && strategy.associations !== 'omitted') throw unknownModel(plan.lineage);
    return new Run(layoutOf(plan, overrides), overrides, strategy, origin);
  } catch (error) {
    const { parent, key } = origin;
    throw parent ? noteChain(error, parent, describeStep(plan.factory.name, key)) : error;
  }
}

function* carryOut(run: Run): Steps<unknown> {
  const { origin, strategy } = run;
  const end = hasRunListeners() ? announce(run) : undefined;
  let result: unknown;
  try {
    if (run.depth > 0) checkDepth(run);
    const writing = origin.batch?.admit(run);
    if (writing) yield writing;
    result = yield* strategy.steps(run);
  } catch (error) {
    noteChain(error, run);
    end?.({ error });
    throw error;
  }
  end?.({ result });
  return result;
}

/** Makes one record. */
export function perform(
  plan: Plan,
  overrides: Values | undefined,
  strategy: Strategy,
  origin: Origin,
): Steps<unknown> {
  return carryOut(prepare(plan, overrides, strategy, origin));
}

/** Makes one record for a helper: the result, or a promise of it. */
export function performNow(run: Run): unknown {
  let made: object | undefined;
  try {
    if (run.depth === 0 && !hasRunListeners()) made = run.strategy.atOnce?.(run);
  } catch (error) {
    throw noteChain(error, run);
  }
  return made ?? finish(carryOut(run));
}
