import type { ModelAdapter, ModelAssociation, Values } from '../../factory/adapter';
import { compileFactory, type CompiledFactory } from '../../factory/definition/compile';
import { factoryOfModel } from '../../factory/definition/find-factory';
import { adapterOfRecord } from '../../factory/definition/find-model';
import { tenantMadeBy } from '../../factory/definition/tenants';
import { AssociationError } from '../../factory/errors/errors';
import type { Attribute } from '../../factory/evaluation/attribute-list';
import { namespaceOf, type Evaluation } from '../../factory/evaluation/evaluation';
import {
  existingParent,
  makeRequested,
  originBelow,
  saveIfNew,
} from '../../factory/evaluation/make-associated';
import { untilSaved } from '../../factory/evaluation/pending-owners';
import { perform } from '../../factory/evaluation/perform';
import { asksNothing, overlay, RecordRequest } from '../../factory/evaluation/record-request';
import { compileRequested } from '../../factory/evaluation/requested-factory';
import type { Steps } from '../../factory/evaluation/steps';
import { describe, isPlainData, isPlainObject } from '../../factory/values';
import { pointingAt } from './inverse';

/** Parts a target's overrides from its join row's, which go under the join model's name. */
export function splitJoinValues(
  association: ModelAssociation,
  adapter: ModelAdapter,
  given: Values = {},
): [Values, Values?] {
  const name = association.through?.name as string;
  const { [name]: join, ...own } = given;
  if (join === undefined || isPlainObject(join))
    return [overlay(adapter, own, association.scope) ?? {}, join];
  throw new AssociationError(
    `"${name}" in "${association.name}" takes a plain object of the join row's values, not ${describe(join)}.`,
  );
}

/** The first of a record's tenants is its graph's, as when a user is a member of accounts. */
function* makeTarget(
  evaluation: Evaluation,
  attribute: Attribute,
  request: RecordRequest,
  compiled: CompiledFactory,
  overrides: Values,
): Steps<object> {
  const isGraphs = !request.index && asksNothing(compiled, overrides) && tenantMadeBy(compiled);
  request.isShared ||= Boolean(isGraphs);
  const target = ((isGraphs && (yield* existingParent(evaluation, attribute, compiled))) ||
    (yield* makeRequested(evaluation, attribute, request, compiled, overrides))) as object;
  if (!isGraphs) return target;
  for (const agreement of evaluation.agreements) agreement.note(attribute, target, compiled);
  yield* untilSaved(evaluation.ancestorOf(target));
  yield* saveIfNew(evaluation, attribute.name, target);
  return (request.built = target);
}

/** Makes or takes a belongs-to-many target, and joins it to the evaluation's record. */
export function* makeJoined(
  evaluation: Evaluation,
  attribute: Attribute,
  association: ModelAssociation,
  item: object,
): Steps<object> {
  const { model, name, toOwner, toTarget } = association.through as NonNullable<
    ModelAssociation['through']
  >;
  let target = item;
  let values: unknown = (item as Values)[name];
  if (item instanceof RecordRequest) {
    const compiled = compileRequested(evaluation, attribute, association, item);
    const [own, join] = splitJoinValues(
      association,
      compiled.adapter,
      yield* item.overrides(evaluation, compiled.adapter),
    );
    target = yield* makeTarget(evaluation, attribute, item, compiled, own);
    values = join;
  }
  yield* untilSaved(evaluation);
  if (target === item) yield* saveIfNew(evaluation, attribute.name, item);

  const namespace = namespaceOf(evaluation, attribute);
  const compiled = compileFactory(factoryOfModel(model, namespace), [], namespace, model);
  const ends = {
    ...pointingAt(toOwner, compiled.adapter, evaluation.record as object, toOwner.target),
    ...pointingAt(toTarget, compiled.adapter, target, toTarget.target),
  };
  const overrides = overlay(compiled.adapter, isPlainData(values) ? values : undefined, ends);
  const origin = { ...originBelow(evaluation, attribute), association: undefined };
  const row = (yield* perform(
    compiled,
    overrides,
    evaluation.strategy.associated(undefined),
    origin,
  )) as object;
  // The row is shown on its target, so showing the target on the row would close a loop.
  for (const [key, end] of Object.entries(ends)) {
    if (end === target) compiled.adapter.attach(row, key, end, true);
  }
  // A record that was passed or is shared may be joined to others too, so it does not serialise this row.
  const isOwn = item instanceof RecordRequest && !item.isShared;
  adapterOfRecord(target).attach(target, name, row, !isOwn);
  return target;
}
