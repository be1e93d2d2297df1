// What derivation adds to the settling of a record's values.
import { PENDING, type Derivation, type Sources, type Values } from '../factory/adapter';
import { holdsAssociation, isAssociation } from '../factory/definition/declared-association';
import { DERIVED_RANK, type Attribute } from '../factory/evaluation/attribute-list';
import { keyOf } from '../factory/evaluation/context';
import { sourceOf, type Evaluation } from '../factory/evaluation/evaluation';
import { resolve } from '../factory/evaluation/make-associated';
import { isSettled, settle, settleWith } from '../factory/evaluation/read-attribute';
import type { Steps } from '../factory/evaluation/steps';
import { put } from '../factory/values';
import { agreeOnKeys } from './shared-keys';

/** The values by column, as far as they are known. */
function rowOf(evaluation: Evaluation): Values {
  const row: Values = { ...evaluation.extra };
  for (const [column, value] of evaluation.defaults ?? []) put(row, column, value);
  for (const attribute of evaluation.attributeList.assigned) {
    const { name, index, association, associated } = attribute;
    const column = association?.foreignKey ?? name;
    const value = evaluation.values[index];
    if (!isSettled(evaluation, attribute)) {
      if (sourceOf(evaluation, attribute) !== undefined) put(row, column, PENDING);
    } else if (association && value) {
      Object.assign(row, association.scope, { [column]: keyOf(association, value) ?? PENDING });
    } else if (value !== undefined)
      put(row, column, associated && !association ? (value ?? PENDING) : value);
  }
  return row;
}

function* replace(evaluation: Evaluation, attribute: Attribute, value: unknown): Steps<void> {
  if (isAssociation(value) && evaluation.strategy.associations === 'omitted') return;
  evaluation.values[attribute.index] = value;
  if (isAssociation(value)) yield* settleWith(evaluation, attribute, resolve);
}

function* settleDerived(evaluation: Evaluation, { sharedKeys, adjust }: Derivation): Steps<void> {
  const { associations } = evaluation.strategy;
  if (sharedKeys && associations !== 'omitted') yield* agreeOnKeys(evaluation, sharedKeys);
  yield* settle(evaluation);
  const changes = adjust?.(rowOf(evaluation), associations === 'saved') ?? {};
  for (const [name, value] of Object.entries(changes)) {
    const attribute = evaluation.attributeList.byName.get(name);
    if (attribute && !attribute.transient) yield* replace(evaluation, attribute, value);
    else put((evaluation.extra ??= {}), name, value);
  }
}

/** Evaluates everything that the record is made from, to values that its table takes. */
export function settleValues(evaluation: Evaluation): Steps<void> {
  const { derivation } = evaluation.attributeList;
  const isPlain = !derivation?.adjust && !derivation?.sharedKeys;
  return isPlain ? settle(evaluation) : settleDerived(evaluation, derivation);
}

/** Worked out as it is asked, because a save that goes as usual asks next to nothing. */
export class EvaluationSources implements Sources {
  constructor(private readonly evaluation: Evaluation) {}

  get factory(): string {
    return this.evaluation.compiled.factory.name;
  }

  get written(): boolean {
    return this.evaluation.compiled.factory.site !== undefined;
  }

  get derives(): boolean {
    return this.evaluation.compiled.derive;
  }

  get derived(): Values {
    const { attributeList, values, extra } = this.evaluation;
    const derived = attributeList.assigned
      .filter(({ rank, index }) => rank === DERIVED_RANK && values[index] !== undefined)
      .map(({ name, index }) => [name, values[index]]);
    return { ...Object.fromEntries(derived), ...extra };
  }

  get set(): string[] {
    return this.given().map(({ name }) => name);
  }

  get associations(): string[] {
    return this.given()
      .filter((attribute) => holdsAssociation(sourceOf(this.evaluation, attribute)))
      .map(({ name }) => name);
  }

  get newParents(): Sources['newParents'] {
    const { origin, newParents = [] } = this.evaluation;
    const { association, parent } = origin;
    if (association?.kind !== 'child' || !parent) return newParents;
    const target = parent.compiled.adapter.model;
    return [...newParents, { foreignKey: association.foreignKey, target, hasHook: false }];
  }

  private given(): Attribute[] {
    return this.evaluation.attributeList.assigned.filter(({ rank }) => rank !== DERIVED_RANK);
  }
}
