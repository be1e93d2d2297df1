import type { Series } from './series';

/** A column with this many values keeps a unique key apart by itself, for as long as tests go. */
const plenty = 1024;

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/**
 * For the columns of one unique key that have few values each: which value each takes in the
 * row with a given index. All change from row to row, in case a test fixes the others, and
 * together they pass through every combination before one comes back.
 */
export function combinations(columns: Series[]): ((row: number) => number)[] {
  let steps: { before: number; size: number }[] | undefined;
  const countSteps = () => {
    let before = 1;
    return columns.map((series) => {
      const step = { before, size: series.size(plenty) };
      before *= step.size;
      return step;
    });
  };
  return columns.map((series, position) => (row) => {
    // Counting is put off until a column has to repeat itself, which most never do.
    if (position === 0 || (row < plenty && series.size(row + 1) > row)) return row;
    const { before, size } = (steps ??= countSteps())[position];
    if (size === plenty || size === 0 || before === 0) return row;
    const turn = row % (before * size);
    return turn + Math.floor(turn / ((before * size) / gcd(before, size)));
  });
}
