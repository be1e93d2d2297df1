import type { Family } from '../series';
import type { Subject } from './subject';

interface Range {
  min: number;
  max: number;
  /** The most decimals that the column keeps. */
  scale: number | undefined;
}

const finite = (values: unknown[]) =>
  values.map((value) => parseFloat(String(value))).filter(Number.isFinite);

function bounds({ rules }: Subject, range: Range): [number, number] {
  const options = [...rules.all('isInt'), ...rules.all('isFloat')].map(([first]) => Object(first));
  const lows = [...rules.all('min').flat(), ...options.flatMap(({ min, gt }) => [min, gt])];
  const highs = [...rules.all('max').flat(), ...options.flatMap(({ max, lt }) => [max, lt])];
  return [Math.max(range.min, ...finite(lows)), Math.min(range.max, ...finite(highs))];
}

/** The multiples of `step / divisor`: upwards from near `preferred`, then downwards. */
function steps([low, high]: number[], preferred: number, step: number, divisor: number): Family[] {
  // A limit that rounding lets through is caught by the check on each value.
  const first = Math.ceil((low * divisor) / step - 1e-6);
  const last = Math.floor((high * divisor) / step + 1e-6);
  const wanted = Math.ceil((preferred * divisor) / step);
  const start = wanted > last && first > 0 ? first : Math.min(Math.max(wanted, first), last);
  const value = (count: number) =>
    count >= first && count <= last ? (count * step) / divisor + 0 : undefined;
  return [{ at: (index) => value(start + index) }, { at: (index) => value(start - 1 - index) }];
}

export function numberFamilies(subject: Subject, range: Range): Family[] {
  const { rules, unique } = subject;
  const limits = bounds(subject, range);
  const [low, high] = limits;
  if (range.scale === 0 && low > Number.MAX_SAFE_INTEGER) {
    const [exact = low] = rules.all('min').flat();
    return [{ at: (index) => String(BigInt(exact as number) + BigInt(index)) }];
  }
  // Seeded rows and the keys that tests spell out take the small numbers.
  const clear = unique && high > 1e6 && rules.length.max > 6 ? 10_001 : 1;
  const preferred = Math.max(clear, Math.floor(10 ** (rules.length.min - 1)));
  const [step = 1] = finite(rules.all('isDivisibleBy').flat());
  const { scale = 6 } = range;
  const decimals = [...new Set([2, 4, 6, scale])].filter((count) => count > 0 && count <= scale);
  return [
    ...steps(limits, preferred, step, 1),
    ...decimals.flatMap((count) => steps(limits, 10 ** -count, 1, 10 ** count)),
  ];
}
