import type { ModelAssociation, Values } from '../adapter';
import { kindOf } from '../brands';
import type { CompiledFactory } from '../definition/compile';
import { holdsAssociation } from '../definition/declared-association';
import { adapterOfRecord } from '../definition/find-model';
import { noteChain } from '../errors/chain';
import { AssociationError } from '../errors/errors';
import { isThenable } from '../values';
import type { Attribute } from './attribute-list';
import { keyOf } from './context';
import { defaultParent } from './default-parents';
import { namespaceOf, sourceOf, type Evaluation, type Origin, type Strategy } from './evaluation';
import { perform } from './perform';
import {
  checkRecord,
  isList,
  isNested,
  overlay,
  RecordRequest,
  requestsOf,
} from './record-request';
import { compileRequested } from './requested-factory';
import type { Steps } from './steps';

/** Whether what an attribute gave is not yet its value. Refuses what cannot become one. */
export function needsMaking(evaluation: Evaluation, attribute: Attribute, value: unknown): boolean {
  if (!attribute.associated) return typeof value === 'object' && holdsAssociation(value);
  if (holdsAssociation(value) || isNested(evaluation, attribute, value)) return true;
  if (Array.isArray(value) && attribute.association?.kind !== 'parent') {
    return value.some((item) => isThenable(item) || isNested(evaluation, attribute, item));
  }
  if (attribute.association && evaluation.strategy.associations !== 'omitted')
    checkRecord(evaluation, attribute.association, value);
  return false;
}

/** The origin of an evaluation that makes a record for one of `evaluation`'s attributes. */
export function originBelow(
  evaluation: Evaluation,
  attribute: Attribute,
  request?: RecordRequest,
): Origin {
  const { helper, batch } = evaluation.origin;
  const declared = request?.nested ? undefined : request?.declared;
  const isFixed =
    declared === sourceOf(evaluation, attribute) &&
    typeof declared?.overrides !== 'function' &&
    typeof declared?.count !== 'function';
  return {
    namespace: declared && request ? request.namespace : namespaceOf(evaluation, attribute),
    async: evaluation.async,
    helper,
    index: request?.index,
    parent: evaluation,
    key: attribute.name,
    association: attribute.association,
    fixed: isFixed ? declared : undefined,
    batch,
  };
}

/** Saves a record that was passed or merely built, when the evaluation saves its associations. */
export function* saveIfNew(
  evaluation: Evaluation,
  attribute: Attribute,
  record: unknown,
): Steps<void> {
  if (typeof record !== 'object' || record === null || kindOf(record)) return;
  if (evaluation.strategy.associations !== 'saved' || evaluation.descendsFrom(record)) return;
  const adapter = adapterOfRecord(record);
  const state = adapter.stateOf(record);
  if (state === 'saved') return;
  try {
    if (state === 'stub') {
      throw new AssociationError(
        `"${attribute.name}" was given a stub of ${adapter.name}, which has no row. Make it with create().`,
      );
    }
    const stopping = evaluation.origin.batch?.stop();
    if (stopping) yield stopping;
    yield Promise.resolve(adapter.saveGraph(record));
  } catch (error) {
    throw noteChain(error, evaluation, attribute.name);
  }
}

export function* makeRequested(
  evaluation: Evaluation,
  attribute: Attribute,
  request: RecordRequest,
  compiled: CompiledFactory,
  overrides: Values | undefined,
  strategy: Strategy = evaluation.strategy.associated(request.declared?.strategy),
): Steps<unknown> {
  if (strategy.async)
    evaluation.needAsync(`"${attribute.name}" uses the strategy "${strategy.name}"`);
  const record = yield* perform(
    compiled,
    overrides,
    strategy,
    originBelow(evaluation, attribute, request),
  );
  if (strategy.associations !== 'saved' && attribute.association)
    yield* saveIfNew(evaluation, attribute, record);
  return record;
}

function* makeOne(
  evaluation: Evaluation,
  attribute: Attribute,
  association: ModelAssociation | undefined,
  item: unknown,
): Steps<unknown> {
  if (!(item instanceof RecordRequest)) {
    const record = isThenable(item) ? yield* evaluation.wait(item, `"${attribute.name}"`) : item;
    if (attribute.association) yield* saveIfNew(evaluation, attribute, record);
    return record;
  }
  const compiled = compileRequested(evaluation, attribute, association, item);
  const overrides = item.overrides(evaluation, compiled.adapter);
  const isPlain =
    item.index === undefined &&
    compiled.traits.length === 0 &&
    Object.values(overrides ?? {}).every((value) => value === undefined);
  const standIn = isPlain ? defaultParent(compiled) : undefined;
  const { agreement } = evaluation;
  if (standIn && (agreement?.admits(attribute, standIn) ?? true)) {
    yield* saveIfNew(evaluation, attribute, standIn);
    return standIn;
  }
  if (association?.kind === 'parent') {
    const { foreignKey, target } = association;
    (evaluation.newParents ??= []).push({
      foreignKey,
      target,
      hasHook: compiled.hooks.has('afterCreate'),
    });
  }
  const { adapter } = compiled;
  const agreed = overlay(adapter, agreement?.overridesFor(attribute, adapter), overrides);
  return yield* makeRequested(evaluation, attribute, item, compiled, agreed);
}

/** Makes the records that an attribute asks for, before its own record exists. */
export function* resolve(
  evaluation: Evaluation,
  attribute: Attribute,
  value: unknown,
  context: object,
): Steps<unknown> {
  if (!needsMaking(evaluation, attribute, value)) {
    if (attribute.association) yield* saveIfNew(evaluation, attribute, value);
    return value;
  }
  // An association at a foreign key's own column gives the key.
  const column =
    attribute.association || attribute.transient
      ? undefined
      : (evaluation.attributeList.derivation?.parents?.get(attribute.name) ??
        evaluation.compiled.adapter.parentAt(attribute.name));
  // Only a belongs-to can take its parent's key later.
  const stopping = attribute.association ? undefined : evaluation.origin.batch?.stop();
  if (stopping) yield stopping;
  const made: unknown[] = [];
  for (const item of requestsOf(evaluation, attribute, value, context)) {
    made.push(yield* makeOne(evaluation, attribute, attribute.association ?? column, item));
  }
  if (isList(value)) return made;
  if (attribute.association && evaluation.strategy.associations !== 'omitted')
    checkRecord(evaluation, attribute.association, made[0]);
  evaluation.agreement?.note(attribute, made[0]);
  if (!column) return made[0];
  yield* saveIfNew(evaluation, attribute, made[0]);
  return keyOf(column, made[0]);
}
