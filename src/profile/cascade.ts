import { groupBy, rankBy, sum } from './aggregate';

/** All the records that one factory made at one place in a graph. Times are in milliseconds. */
export interface Cascade {
  factory: string;
  strategy: string;
  traits: readonly string[];
  count: number;
  /** How many of the `count` were saved. */
  rows: number;
  /** Without the time of `children`. */
  ownTime: number;
  /** What their associations, attributes and hooks made. */
  children: Cascade[];
}

export type Measure = 'count' | 'rows' | 'ownTime';

/** A measure of these cascades and of everything below them. */
export function totalOf(cascades: readonly Cascade[], measure: Measure): number {
  return sum(cascades, (cascade) => cascade[measure] + totalOf(cascade.children, measure));
}

/** Adds up the cascades that take the same path. The slowest come first. */
export function mergeCascades(cascades: readonly Cascade[]): Cascade[] {
  const keyOf = ({ factory, strategy, traits }: Cascade): string =>
    JSON.stringify([factory, strategy, traits]);
  const merged = groupBy(cascades, keyOf).map((same) => ({
    factory: same[0].factory,
    strategy: same[0].strategy,
    traits: same[0].traits,
    count: sum(same, ({ count }) => count),
    rows: sum(same, ({ rows }) => rows),
    ownTime: sum(same, ({ ownTime }) => ownTime),
    children: mergeCascades(same.flatMap(({ children }) => children)),
  }));
  return rankBy(merged, (cascade) => totalOf([cascade], 'ownTime'));
}
