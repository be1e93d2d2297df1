import { inTest } from './copies.mjs';
import { median } from './median.mjs';

async function milliseconds(test, isReal, kind) {
  const start = performance.now();
  await inTest(test, isReal, kind);
  return performance.now() - start;
}

/** Medians of runs of `turns` tests, each the arguments of `inTest`. The first fifth warms up. */
export async function interleaved(rounds, contenders, turns = 5) {
  const samples = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let round = 0; round < rounds; round += 1) {
    for (const [name, contender] of Object.entries(contenders)) {
      for (let turn = 0; turn < turns; turn += 1) {
        const sample = await milliseconds(...contender);
        if (round >= rounds / 5) samples[name].push(sample);
      }
    }
  }
  return Object.fromEntries(Object.entries(samples).map(([name, all]) => [name, median(all)]));
}
