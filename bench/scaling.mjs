// Ten times the files or the factories. Ten times the list is in factories.mjs.
import { measureSuites } from './suite/measure.mjs';

const ours = { runner: 'jest', way: 'ours' };

export default function benchScaling() {
  const { usual, large, byHand } = measureSuites(
    {
      usual: { ...ours, files: 30 },
      large: { ...ours, files: 300 },
      byHand: { ...ours, files: 300, way: 'rollback' },
    },
    1,
  );
  const linted = { ...ours, files: 1, cold: true };
  const { few, many } = measureSuites(
    { few: { ...linted, extraFactories: 28 }, many: { ...linted, extraFactories: 298 } },
    5,
  );
  const times = (ten, one) => ({ ours: ten.seconds, theirs: one.seconds, unit: 's', atMost: 11 });
  return [
    { work: 'Suite of 300 files', beside: '30 files', ...times(large, usual) },
    {
      work: 'Peak memory, 300 files',
      beside: '`sync` per file, BEGIN and ROLLBACK',
      ours: large.megabytes,
      theirs: byHand.megabytes,
      unit: 'MB',
      atMost: 1.1,
    },
    {
      work: 'Peak memory, 300 files',
      beside: '30 files',
      ours: large.megabytes,
      theirs: usual.megabytes,
      unit: 'MB',
      atMost: 1.25,
    },
    { work: 'One file, cold cache, 300 factories', beside: '30 factories', ...times(many, few) },
  ];
}
