// What the preset costs where it has little or nothing to save.
import { measureSuites } from './suite/measure.mjs';

function pair(options, rounds) {
  const suite = (way) => ({ runner: 'jest', way, ...options });
  const { ours, theirs } = measureSuites(
    { ours: suite('ours'), theirs: suite('rollback') },
    rounds,
  );
  return { ours: ours.seconds, theirs: theirs.seconds, unit: 's' };
}

export default function benchOverhead() {
  return [
    {
      work: '30 files that touch no database',
      beside: 'Jest without the preset',
      ...pair({ files: 30, plain: true }, 11),
      atMost: 1.15,
    },
    {
      work: 'One focused file',
      beside: '`sync`, BEGIN and ROLLBACK',
      ...pair({ files: 1 }, 21),
      atMost: 1,
    },
  ];
}
