// What `findOrCreate` searches by.
import { isDeepStrictEqual } from 'node:util';
import type { Values } from '../factory/adapter';
import { unwrap } from '../factory/brands';
import { holdsAssociation, isAssociation } from '../factory/definition/declared-association';
import { tenantMadeBy, tenantOfModel } from '../factory/definition/tenants';
import { ArgumentError } from '../factory/errors/errors';
import { isChild, parentAt, type Attribute } from '../factory/evaluation/attribute-list';
import { isUsual } from '../factory/evaluation/default-parents';
import { sourceOf, type Evaluation } from '../factory/evaluation/evaluation';
import { existingParent, originBelow } from '../factory/evaluation/make-associated';
import { keyOf } from '../factory/evaluation/parent-keys';
import { untilSaved } from '../factory/evaluation/pending-owners';
import { during, prepare } from '../factory/evaluation/perform';
import { askerFor, settleAttribute } from '../factory/evaluation/read-attribute';
import {
  checkRecord,
  isNested,
  requestsOf,
  rowStoodFor,
  type RecordRequest,
} from '../factory/evaluation/record-request';
import { compileRequested } from '../factory/evaluation/requested-factory';
import { checkDepth } from '../factory/evaluation/runaway';
import type { Steps } from '../factory/evaluation/steps';
import { isSequence } from '../factory/sequence/sequence';
import { isThenable } from '../factory/values';
import { joinGraph } from './graph/one-per-graph';

export interface Criteria {
  /** Columns with their stored values. */
  where: Values;
  /** Columns that a trait fills with a value that is not known in advance. */
  filled: string[];
}

function isFixed(value: unknown): boolean {
  if (value === undefined || typeof value === 'function') return false;
  return !isSequence(value) && !holdsAssociation(value);
}

function cannotSearchBy({ name }: Attribute, reason: string): Error {
  return new ArgumentError(
    `findOrCreate() cannot search by "${name}": ${reason}. Move it into the factory, whose own ` +
      'values apply only to a new record, or use create().',
  );
}

function checkSearchable(attribute: Attribute, value: unknown): void {
  if (attribute.transient) throw cannotSearchBy(attribute, 'no column holds a transient');
  if (isChild(attribute)) throw cannotSearchBy(attribute, 'its records are in other rows');
  if (!isFixed(value)) throw cannotSearchBy(attribute, 'its value is not known in advance');
}

/** The lowest rank whose values set this call's rows apart from the model's others. */
function lowestRank({ compiled, attributeList, origin }: Evaluation): number {
  const { inheritance, adapter, rootRank, childRank } = compiled;
  const isBare = ![...attributeList.byName.values()].some(({ rank }) => rank >= childRank);
  const isSpecial = !isUsual(inheritance.members[0], adapter);
  return isSpecial || (isBare && origin.key !== undefined) ? rootRank : childRank;
}

class Search {
  private readonly where: Values = {};
  private readonly filled: string[] = [];
  private mayExist = true;

  constructor(
    private readonly evaluation: Evaluation,
    /** Whether the record is for a graph, whose tenant it must have even if that is yet to be made. */
    private readonly isInGraph: boolean,
  ) {}

  *criteria(): Steps<Criteria | undefined> {
    const { evaluation } = this;
    checkDepth(evaluation);
    const { attributeList, compiled } = evaluation;
    const lowest = lowestRank(evaluation);
    const isTenant = (attribute: Attribute): boolean =>
      Boolean(attribute.association && tenantOfModel(attribute.association.target));
    // The other parents are looked for within the tenant.
    const all = [...attributeList.byName.values()];
    const attributes = [...all.filter(isTenant), ...all.filter((each) => !isTenant(each))];
    const fixed = new Map<Attribute, unknown>();
    const leftToFactory: Attribute[] = [];
    for (const attribute of attributes) {
      const { name, given, rank, transient, association } = attribute;
      let value =
        given || rank >= lowest ? unwrap(sourceOf(evaluation, attribute)) : attribute.value;
      if (isThenable(value)) value = evaluation.overrides![name] = yield value;
      const isFound = isAssociation(value) && value.strategy === 'findOrCreate';
      if (isFound && rank >= lowest && !transient && !isChild(attribute)) {
        value = evaluation.overrides![name] = yield* settleAttribute(evaluation, attribute);
      }
      if (given) checkSearchable(attribute, value);
      if (transient || isChild(attribute)) continue;
      if (isAssociation(value)) leftToFactory.push(attribute);
      if (!isFixed(value)) {
        if (value !== undefined && rank >= compiled.callRank)
          this.filled.push(association?.foreignKey ?? name);
      } else if (!association) fixed.set(attribute, value);
      else if (rank >= lowest) {
        yield* this.byParent(attribute, value);
        if (!this.mayExist && isTenant(attribute)) return undefined;
      }
    }
    this.byValues(fixed, lowest);
    if (this.mayExist) for (const attribute of leftToFactory) yield* this.byShared(attribute);
    return this.mayExist ? { where: this.where, filled: this.filled } : undefined;
  }

  private *requestAt(attribute: Attribute, value: unknown): Steps<RecordRequest> {
    const { evaluation } = this;
    const ask = askerFor(evaluation, attribute);
    return (yield* requestsOf(evaluation, attribute, value, ask))[0] as RecordRequest;
  }

  private *byParent(attribute: Attribute, given: unknown): Steps<void> {
    const { evaluation } = this;
    const association = attribute.association ?? parentAt(evaluation.attributeList, attribute)!;
    let parent = given;
    if (isNested(evaluation, attribute, given)) {
      parent = (yield* rowStoodFor(evaluation, attribute, given)) ?? given;
    }
    if (parent === given && isNested(evaluation, attribute, given)) {
      const request = yield* this.requestAt(attribute, given);
      const compiled = compileRequested(evaluation, attribute, association, request);
      const origin = originBelow(evaluation, attribute, request);
      const overrides = { ...given };
      const below = prepare(compiled, overrides, evaluation.strategy, origin);
      const criteria = yield* criteriaOf(below, this.isInGraph);
      parent = criteria && (yield compiled.adapter.find!(criteria.where, criteria.filled));
      evaluation.overrides![attribute.name] = parent ?? overrides;
      if (!parent) return void (this.mayExist = false);
    }
    checkRecord(evaluation, association, parent);
    yield* untilSaved(evaluation.ancestorOf(parent));
    const key = keyOf(association, parent) ?? null;
    // No row points at a parent that is not saved yet.
    if (parent !== null && key === null) this.mayExist = false;
    Object.assign(this.where, parent && association.scope, { [association.foreignKey]: key });
  }

  /** A plain association that would take the graph's tenant, or a default, counts like a passed one. */
  private *byShared(attribute: Attribute): Steps<void> {
    const { evaluation } = this;
    const association = parentAt(evaluation.attributeList, attribute);
    const request = association && (yield* this.requestAt(attribute, attribute.value));
    if (!request || request.declared!.overrides || request.declared!.traits.length > 0) return;
    const compiled = compileRequested(evaluation, attribute, association, request);
    let parent: unknown = yield* existingParent(evaluation, attribute, compiled);
    if (!parent && this.isInGraph && tenantMadeBy(compiled)) {
      yield* settleAttribute(evaluation, attribute);
      parent = yield* existingParent(evaluation, attribute, compiled);
    }
    if (parent) yield* this.byParent(attribute, parent);
  }

  /** Searches by the columns that each value comes to. A setter may fill several, or none. */
  private byValues(fixed: Map<Attribute, unknown>, lowest: number): void {
    const { adapter } = this.evaluation.compiled;
    const storedWithout = (left?: Attribute): Values => {
      const entries = [...fixed].filter(([attribute]) => attribute !== left);
      const known = entries.filter(([{ name }]) => adapter.keys?.has(name));
      return adapter.storedAs!(Object.fromEntries(known.map(([{ name }, value]) => [name, value])));
    };
    const counted = [...fixed.keys()].filter(({ rank }) => rank >= lowest);
    if (counted.length === 0) return;
    const [stored, again] = [storedWithout(), storedWithout()];
    for (const attribute of counted) {
      const without = storedWithout(attribute);
      const isStable = (column: string): boolean =>
        isDeepStrictEqual(stored[column], again[column]);
      const columns = Object.keys(stored).filter(
        (column) =>
          column === attribute.name ||
          !(column in without) ||
          (isStable(column) && !isDeepStrictEqual(stored[column], without[column])),
      );
      if (columns.length > 0 && columns.every(isStable)) {
        for (const column of columns) this.where[column] = stored[column];
      } else if (attribute.given) {
        const reason =
          columns.length > 0 ? 'its setter stores another value each time' : 'it changes no column';
        throw cannotSearchBy(attribute, reason);
      }
    }
  }
}

/**
 * What a row must hold for this evaluation to have been able to make it, or nothing if no row can.
 * Each parent that is found takes its place in the evaluation's overrides.
 */
export function* criteriaOf(
  evaluation: Evaluation,
  isInGraph: boolean,
): Steps<Criteria | undefined> {
  const { adapter, factory } = evaluation.compiled;
  if (!adapter.find) {
    throw new ArgumentError(
      `findOrCreate() needs a table to search, but factory "${factory.name}" makes ${adapter.name}. ` +
        'Use create().',
    );
  }
  joinGraph(evaluation);
  return yield* during(evaluation, new Search(evaluation, isInGraph).criteria());
}
