import { kindOf, unwrap } from '../brands';
import { holdsAssociation } from '../definition/declared-association';
import type { UserFunction } from '../definition/layer';
import { noteChain } from '../errors/chain';
import { CycleError, UnsettledAttributeError } from '../errors/errors';
import { findSequence } from '../sequence/named-sequences';
import { isSequence, type Sequence } from '../sequence/sequence';
import { copy, isAsyncFunction, isThenable } from '../values';
import { UNSET, type Attribute } from './attribute-list';
import { makeContext } from './context';
import { namespaceOf, sourceOf, type Evaluation } from './evaluation';
import { needsMaking, resolve, saveIfNew } from './make-associated';
import { finish, type Steps } from './steps';

const BUSY = Symbol('busy');

/** What an attribute gave, while that still has to be awaited or made into records. */
class Unsettled {
  constructor(readonly raw: unknown) {}
}

const nextValue = (sequence: Sequence, attributes: object): unknown => sequence.next(attributes);

function produce(evaluation: Evaluation, attribute: Attribute): unknown {
  let value = sourceOf(evaluation, attribute);
  if (typeof value === 'function') {
    if (!evaluation.async && isAsyncFunction(value))
      evaluation.needAsync(`"${attribute.name}" is async`);
    if (kindOf(value) !== 'handle')
      value = evaluation.call(value as UserFunction, contextOf(evaluation), evaluation.info);
    value = unwrap(value);
  } else if (!attribute.given && !isSequence(value)) value = copy(value);
  if (typeof value !== 'object') return value;
  if (isSequence(value)) {
    const { global } = value;
    const sequence =
      global === undefined ? value : findSequence(global, namespaceOf(evaluation, attribute));
    return evaluation.call(nextValue as UserFunction, sequence, contextOf(evaluation));
  }
  const hasHandles = Array.isArray(value) && value.some((item) => kindOf(item) === 'handle');
  return hasHandles ? (value as unknown[]).map(unwrap) : value;
}

function evaluate(evaluation: Evaluation, attribute: Attribute): unknown {
  evaluation.values[attribute.index] = BUSY;
  evaluation.reading.push(attribute);
  try {
    let value = produce(evaluation, attribute);
    if (isThenable(value)) {
      // It may fail before its turn comes, or its turn may never come.
      const promise = Promise.resolve(value);
      promise.catch(() => undefined);
      evaluation.needAsync(`"${attribute.name}" is async`);
      value = new Unsettled(promise);
    } else if (needsMaking(evaluation, attribute, value)) value = new Unsettled(value);
    return (evaluation.values[attribute.index] = value);
  } catch (error) {
    evaluation.values[attribute.index] = UNSET;
    throw noteChain(error, evaluation, attribute.name);
  } finally {
    evaluation.reading.pop();
  }
}

function cycle(evaluation: Evaluation, attribute: Attribute): Error {
  const path = [...evaluation.reading.slice(evaluation.reading.indexOf(attribute)), attribute].map(
    ({ name }) => name,
  );
  return new CycleError(
    `Attributes of factory "${evaluation.compiled.factory.name}" depend on each other: ` +
      `${path.join(' > ')}. Give one of them a value of its own.`,
  );
}

function tooEarly(evaluation: Evaluation, attribute: Attribute): Error {
  const { compiled, children, order } = evaluation.attributeList;
  const reader = evaluation.reading[0];
  const who = reader ? `"${reader.name}"` : 'a hook';
  let fix = `Move "${attribute.name}" above ${who}.`;
  if (children.includes(attribute)) {
    fix = 'It is made after the record: move the reading to afterCreate, or use a transient.';
  } else if (!order.includes(attribute)) {
    fix = `Make the transient "${attribute.name}" an async function or a bare association.`;
  } else if (!reader) {
    fix = 'Move the reading from beforeBuild to afterBuild.';
  } else if (reader.associated && !attribute.associated) {
    fix = `Associations settle first: move the work of "${attribute.name}" into an async ${who}.`;
  }
  return new UnsettledAttributeError(
    `In factory "${compiled.factory.name}", ${who} reads "${attribute.name}" before it has settled. ${fix}`,
  );
}

function* complete(
  evaluation: Evaluation,
  attribute: Attribute,
  { raw }: Unsettled,
  make = resolve,
): Steps<unknown> {
  evaluation.values[attribute.index] = BUSY;
  evaluation.reading.push(attribute);
  try {
    const value = isThenable(raw)
      ? unwrap(yield* evaluation.wait(raw, `"${attribute.name}"`))
      : raw;
    return (evaluation.values[attribute.index] = yield* make(
      evaluation,
      attribute,
      value,
      contextOf(evaluation),
    ));
  } catch (error) {
    evaluation.values[attribute.index] = UNSET;
    throw noteChain(error, evaluation, attribute.name);
  } finally {
    evaluation.reading.pop();
  }
}

/** The final value of an attribute, evaluated now if it has not been. */
export function read(evaluation: Evaluation, attribute: Attribute): unknown {
  let value = evaluation.values[attribute.index];
  if (value === UNSET) value = evaluate(evaluation, attribute);
  else if (value === BUSY) throw cycle(evaluation, attribute);
  if (!(value instanceof Unsettled)) return value;
  const omitted = evaluation.strategy.associations === 'omitted';
  const isChild = attribute.association && attribute.association.kind !== 'parent';
  if (isThenable(value.raw) || (!omitted && (evaluation.async || isChild)))
    throw tooEarly(evaluation, attribute);
  const { async } = evaluation;
  evaluation.async = false;
  try {
    return finish(complete(evaluation, attribute, value));
  } finally {
    evaluation.async = async;
  }
}

function readByUser(evaluation: Evaluation, attribute: Attribute): unknown {
  if (attribute.associated) evaluation.origin.batch?.noteRead();
  return read(evaluation, attribute);
}

/** The `attributes` argument of a lazy attribute. */
export function contextOf(evaluation: Evaluation): object {
  return (evaluation.context ??= makeContext(evaluation, readByUser));
}

export function isSettled(evaluation: Evaluation, attribute: Attribute): boolean {
  const value = evaluation.values[attribute.index];
  return value !== UNSET && value !== BUSY && !(value instanceof Unsettled);
}

/** Settles one attribute, with `make` to turn what it gave into records. */
export function settleWith(
  evaluation: Evaluation,
  attribute: Attribute,
  make: typeof resolve,
): Steps<unknown> {
  const known = evaluation.values[attribute.index];
  const value = known === UNSET ? evaluate(evaluation, attribute) : known;
  return complete(
    evaluation,
    attribute,
    value instanceof Unsettled ? value : new Unsettled(value),
    make,
  );
}

/** Does what `settle` does, and says so, unless something has to be made or awaited. */
export function settleAtOnce(evaluation: Evaluation): boolean {
  const { attributeList, values } = evaluation;
  if (evaluation.async || !attributeList.alone) return false;
  for (const attribute of attributeList.order) {
    if (attribute.transient) continue;
    const value = values[attribute.index];
    if ((value === UNSET ? evaluate(evaluation, attribute) : value) instanceof Unsettled)
      return false;
  }
  return true;
}

/** Evaluates everything that the record is made from. */
export function* settle(evaluation: Evaluation): Steps<void> {
  const { associations } = evaluation.strategy;
  for (const attribute of evaluation.attributeList.order) {
    const unwanted = associations === 'omitted' && !attribute.given;
    if (unwanted && (attribute.association || holdsAssociation(attribute.value))) continue;
    if (attribute.transient && !evaluation.async && !attribute.associated) continue;
    let value = evaluation.values[attribute.index];
    if (value === UNSET) value = evaluate(evaluation, attribute);
    if (value instanceof Unsettled) {
      if (!unwanted || isThenable(value.raw)) yield* complete(evaluation, attribute, value);
    } else if (attribute.association && associations === 'saved')
      yield* saveIfNew(evaluation, attribute, value);
  }
}
