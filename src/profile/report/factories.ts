import { groupBy, rankBy, sum } from '../aggregate';
import { totalOf, type Cascade } from '../cascade';

export interface FactoryProfile {
  name: string;
  /** Records made, by any strategy. */
  count: number;
  /** How many of them another factory asked for, in an association, an attribute or a hook. */
  asAssociation: number;
  rows: number;
  /** With all that it makes in turn. */
  time: number;
  ownTime: number;
  /** The count of each strategy. */
  strategies: Record<string, number>;
}

interface Place extends Cascade {
  /** The factories that led here. */
  above: string[];
}

function placesOf(cascades: readonly Cascade[], above: string[]): Place[] {
  return cascades.flatMap((cascade) => [
    { ...cascade, above },
    ...placesOf(cascade.children, [...above, cascade.factory]),
  ]);
}

function factoryOf(places: Place[]): FactoryProfile {
  const name = places[0].factory;
  const countOf = (some: Place[]): number => sum(some, ({ count }) => count);
  // A manager's time is already part of the time of the employee who needed one.
  const outermost = places.filter(({ above }) => !above.includes(name));
  const strategies = groupBy(places, ({ strategy }) => strategy);
  return {
    name,
    count: countOf(places),
    asAssociation: countOf(places.filter(({ above }) => above.length > 0)),
    rows: sum(places, ({ rows }) => rows),
    time: totalOf(outermost, 'ownTime'),
    ownTime: sum(places, ({ ownTime }) => ownTime),
    strategies: Object.fromEntries(strategies.map((same) => [same[0].strategy, countOf(same)])),
  };
}

export function factoriesOf(cascades: readonly Cascade[]): FactoryProfile[] {
  const factories = groupBy(placesOf(cascades, []), ({ factory }) => factory).map(factoryOf);
  return rankBy(factories, ({ time }) => time);
}
