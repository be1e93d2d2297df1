// With a foreign key on (plot_id, orchard_id), a tree and its plot need the same orchard. Whichever
// attribute has the most say is settled first, and the others take their values from it.
import type { ModelAdapter, SharedKey, Values } from '../../factory/adapter';
import { kindOf } from '../../factory/brands';
import { compileFactory } from '../../factory/definition/compile';
import { isAssociation } from '../../factory/definition/declared-association';
import { factoryOfModel } from '../../factory/definition/find-factory';
import { adapterOf, modelOfRecord } from '../../factory/definition/find-model';
import { DERIVED_RANK, type Attribute } from '../../factory/evaluation/attribute-list';
import { sourceOf, type Agreement, type Evaluation } from '../../factory/evaluation/evaluation';
import {
  associationOfKey,
  keyAlone,
  keyOf,
  loadParent,
  parentOf,
} from '../../factory/evaluation/parent-keys';
import { pendingAt, readsPending } from '../../factory/evaluation/pending-owners';
import { perform } from '../../factory/evaluation/perform';
import { isSettled, settleAttribute } from '../../factory/evaluation/read-attribute';
import { isNested } from '../../factory/evaluation/record-request';
import type { Steps } from '../../factory/evaluation/steps';

/** A column's value, with the record that it points at if that is at hand, and who decided it. */
interface Agreed {
  key: unknown;
  parent?: object;
  rank: number;
}

const columnOf = ({ association, name }: Attribute): string => association?.foreignKey ?? name;
const isRecord = (value: unknown): value is object => Object(value) === value && !kindOf(value);

class SharedColumns implements Agreement {
  readonly agreed = new Map<string, Agreed>();

  constructor(
    private readonly evaluation: Evaluation,
    private readonly keys: readonly SharedKey[],
  ) {}

  keysBy(attribute: Attribute): SharedKey[] {
    const { association } = attribute;
    return this.keys.filter(
      ({ by, target }) =>
        by?.foreignKey === columnOf(attribute) &&
        (!association || adapterOf(association.target).includes(target)),
    );
  }

  /** Whether an owner that has no row yet already holds all that is shared through the attribute. */
  tellsAllUnsaved(attribute: Attribute, owner: object): boolean {
    const keys = this.keysBy(attribute);
    const isShared = this.keys.some(({ pairs }) =>
      pairs.some(([own]) => own === columnOf(attribute)),
    );
    const isKnown = ({ target, pairs }: SharedKey): boolean =>
      pairs.every(([, theirs]) => (adapterOf(target).get(owner, theirs) ?? null) !== null);
    return attribute.association !== undefined && !isShared && keys.every(isKnown);
  }

  overridesFor(attribute: Attribute, parent: ModelAdapter): Values {
    return Object.assign({}, ...this.keysBy(attribute).map((key) => this.handedDown(key, parent)));
  }

  handedDown({ pairs }: SharedKey, adapter: ModelAdapter): Values {
    const overrides: Values = {};
    for (const [own, theirs] of pairs) {
      const { key, parent } = this.agreed.get(own) ?? { key: this.defaultOf(own) };
      const association = parent && adapter.parentAt(theirs);
      const takesRecord =
        association &&
        adapter.associations.has(association.name) &&
        adapterOf(association.target).includes(modelOfRecord(parent));
      if (takesRecord) overrides[association.name] = parent;
      else if (key !== undefined && key !== null) overrides[theirs] = key;
    }
    return overrides;
  }

  admits(attribute: Attribute, parent: object): boolean {
    return this.keysBy(attribute).every(({ target, pairs }) =>
      pairs.every(([own, theirs]) => {
        const key = this.agreed.get(own)?.key;
        return key === undefined || String(key) === String(adapterOf(target).get(parent, theirs));
      }),
    );
  }

  note(attribute: Attribute, parent: unknown): void {
    if (!isRecord(parent)) return;
    for (const key of this.keysBy(attribute)) this.takeFrom(parent, key, attribute.rank);
  }

  takeFrom(record: object, { target, pairs }: SharedKey, rank: number): void {
    const adapter = adapterOf(target);
    for (const [own, theirs] of pairs) {
      const association = adapter.parentAt(theirs);
      const parent = association && parentOf(adapter, record, association);
      const key = adapter.get(record, theirs);
      this.agree(own, { key, parent: isRecord(parent) ? parent : undefined, rank });
      if (key !== null && this.defaultOf(own) !== undefined) {
        (this.evaluation.extra ??= {})[own] ??= key;
      }
    }
  }

  agree(column: string, agreed: Agreed): void {
    const isEmpty = !agreed.parent && (agreed.key === undefined || agreed.key === null);
    if (!isEmpty && !this.agreed.has(column)) this.agreed.set(column, agreed);
  }

  /** What the model gives a column that no attribute sets. */
  private defaultOf(column: string): unknown {
    const { attributeList, compiled, extra } = this.evaluation;
    if (attributeList.assigned.some((each) => columnOf(each) === column)) return undefined;
    return extra?.[column] ?? compiled.adapter.defaultOf(column) ?? undefined;
  }
}

/** Lower comes first: what is fixed, then what is described, then parents that bring the values. */
function turnOf(evaluation: Evaluation, attribute: Attribute, keys: SharedKey[]): number {
  const source = sourceOf(evaluation, attribute);
  const isNew = isAssociation(source) || isNested(evaluation, attribute, source);
  if (attribute.rank !== DERIVED_RANK && !isNew) return 0;
  if (keys.some(({ follows }) => follows)) return 4;
  const isBare = isAssociation(source) && !source.overrides && source.traits.length === 0;
  if (attribute.rank !== DERIVED_RANK && !isBare) return 1;
  return keys.length > 0 ? 2 : 3;
}

function* settleOne(
  evaluation: Evaluation,
  attribute: Attribute,
  shared: SharedColumns,
): Steps<void> {
  const { association, index, rank } = attribute;
  const source = sourceOf(evaluation, attribute);
  // It holds a place for a parent that may turn out to be needed.
  if (source === undefined) return;
  const agreed = shared.agreed.get(columnOf(attribute));
  const givesWay = agreed && (rank < agreed.rank || rank === DERIVED_RANK || isAssociation(source));
  if (givesWay && !isSettled(evaluation, attribute)) {
    const { key, parent } = agreed;
    evaluation.values[index] = association ? (parent ?? keyAlone(association, key)) : key;
  } else yield* settleAttribute(evaluation, attribute);
  const pending = pendingAt(evaluation, attribute);
  if (pending && !shared.tellsAllUnsaved(attribute, pending.record!))
    yield* readsPending(evaluation, pending).settle();

  const value = evaluation.values[index];
  const key = association ? keyOf(association, value) : value;
  const parent = association && isRecord(value) ? value : undefined;
  shared.agree(columnOf(attribute), { key, parent, rank });
  if (parent) return shared.note(attribute, parent);
  if (key === undefined || key === null || evaluation.strategy.associations !== 'saved') return;
  // Given only the parent's key, its row has to tell the rest.
  for (const each of shared.keysBy(attribute)) {
    if (each.pairs.every(([own]) => (shared.agreed.get(own)?.rank ?? -Infinity) >= rank)) continue;
    const link = { ...each.by!, name: attribute.name, target: each.target, scope: {} };
    const found = yield* loadParent(evaluation, keyAlone({ ...link, kind: 'parent' }, key));
    if (!associationOfKey(found)) shared.takeFrom(found, each, rank);
  }
}

/** Makes the parent of a key that no association stands for. */
function* makeApart(evaluation: Evaluation, key: SharedKey, shared: SharedColumns): Steps<void> {
  const { namespace } = evaluation.compiled.factory;
  const compiled = compileFactory(factoryOfModel(key.target, namespace), [], namespace, key.target);
  const { async, origin, strategy } = evaluation;
  const below = { namespace, async, helper: origin.helper, parent: evaluation };
  const overrides = shared.handedDown(key, compiled.adapter);
  const parent = yield* perform(compiled, overrides, strategy.associated(undefined), below);
  shared.takeFrom(parent as object, key, DERIVED_RANK);
}

/** Settles the attributes that set a column of one of these keys. */
export function* agreeOnKeys(evaluation: Evaluation, keys: readonly SharedKey[]): Steps<void> {
  yield* evaluation.stopBatch();
  const shared = new SharedColumns(evaluation, keys);
  evaluation.agreements.push(shared);
  const columns = keys.flatMap(({ by, pairs }) => [by?.foreignKey, ...pairs.map(([own]) => own)]);
  const turns = [
    ...evaluation.attributeList.assigned
      .filter((attribute) => columns.includes(columnOf(attribute)))
      .sort((one, other) => Number(other.rank > one.rank) - Number(other.rank < one.rank))
      .map((attribute) => ({
        turn: turnOf(evaluation, attribute, shared.keysBy(attribute)),
        steps: settleOne(evaluation, attribute, shared),
      })),
    ...keys
      .filter(({ by }) => !by)
      .map((key) => ({ turn: key.follows ? 5 : 2.5, steps: makeApart(evaluation, key, shared) })),
  ];
  for (const { steps } of turns.sort((one, other) => one.turn - other.turn)) yield* steps;
}
