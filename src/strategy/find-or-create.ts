import type { Values } from '../factory/adapter';
import { unwrap } from '../factory/brands';
import type { CompiledFactory } from '../factory/definition/compile';
import { holdsAssociation } from '../factory/definition/declared-association';
import { ArgumentError } from '../factory/errors/errors';
import { keyOf } from '../factory/evaluation/context';
import { sourceOf, type Origin } from '../factory/evaluation/evaluation';
import { perform, prepare } from '../factory/evaluation/perform';
import { contextOf } from '../factory/evaluation/read-attribute';
import {
  checkRecord,
  isNested,
  requestsOf,
  type RecordRequest,
} from '../factory/evaluation/record-request';
import { compileRequested } from '../factory/evaluation/requested-factory';
import type { Steps } from '../factory/evaluation/steps';
import { isSequence } from '../factory/sequence/sequence';
import { isThenable } from '../factory/values';
import { strategyNamed } from './named';

function isFixed(value: unknown): boolean {
  if (value === undefined || typeof value === 'function') return false;
  return !isSequence(value) && !holdsAssociation(value);
}

interface Search {
  found: unknown;
  /** What to create from if nothing was found: the overrides, with each parent that does exist. */
  overrides: Values;
}

function* search(
  compiled: CompiledFactory,
  given: Values | undefined,
  origin: Origin,
): Steps<Search> {
  const { adapter, factory } = compiled;
  const evaluation = prepare(compiled, given, strategyNamed('create'), origin);
  if (!adapter.find) {
    throw new ArgumentError(
      `findOrCreate() needs a table to search, but factory "${factory.name}" makes ${adapter.name}. ` +
        'Use create().',
    );
  }
  const overrides = { ...given };
  const where: Values = {};
  let mayExist = true;
  for (const attribute of evaluation.attributeList.assigned) {
    let value =
      attribute.rank < compiled.callRank ? undefined : unwrap(sourceOf(evaluation, attribute));
    if (isThenable(value)) value = overrides[attribute.name] = yield value;
    if (!isFixed(value)) continue;
    const { association } = attribute;
    if (!association) {
      where[attribute.name] = value;
      continue;
    }
    if (isNested(evaluation, attribute, value)) {
      const [request] = requestsOf(
        evaluation,
        attribute,
        value,
        contextOf(evaluation),
      ) as RecordRequest[];
      const parent = yield* search(
        compileRequested(evaluation, attribute, association, request),
        value,
        origin,
      );
      value = overrides[attribute.name] = parent.found ?? parent.overrides;
      if (!parent.found) {
        mayExist = false;
        continue;
      }
    }
    checkRecord(evaluation, association, value);
    const key = keyOf(association, value) ?? null;
    // No row points at a parent that is not saved yet.
    if (value !== null && key === null) mayExist = false;
    Object.assign(where, value === null ? {} : association.scope, {
      [association.foreignKey]: key,
    });
  }
  return { found: mayExist ? yield adapter.find(where) : undefined, overrides };
}

/** Finds by the fixed values that the call sets, else creates. */
export function* findOrCreate(
  compiled: CompiledFactory,
  given: Values | undefined,
  origin: Origin,
): Steps<unknown> {
  const { found, overrides } = yield* search(compiled, given, origin);
  return found ?? (yield* perform(compiled, overrides, strategyNamed('create'), origin));
}
