import { groupBy, sum } from '../aggregate';
import type { RecordedScope } from '../recording';

export interface RepeatedSetup {
  /** `null` stands for the whole file. */
  block: string | null;
  tests: number;
  /** The calls that every test makes, in the first test's order. */
  calls: string[];
  rowsPerTest: number;
  /** The time of these calls in all tests but the first. */
  saving: number;
}

export function testsIn(scope: RecordedScope): RecordedScope[] {
  return scope.kind === 'test' ? [scope] : scope.children.flatMap(testsIn);
}

function search(block: RecordedScope, name: string | null, reported: string[]): RepeatedSetup[] {
  const tests = testsIn(block);
  if (tests.length < 2) return [];
  const inner = block.children.filter((child) => testsIn(child).length > 0);
  // Of nested blocks with the same tests, the innermost is where the setup belongs.
  if (inner.length === 1) return search(inner[0], inner[0].name, reported);

  const calls = tests.flatMap((test) => test.calls);
  const repeated = groupBy(calls, ({ fingerprint }) => fingerprint).filter(
    (same) => same.length === tests.length && !reported.includes(same[0].fingerprint),
  );
  const known = [...reported, ...repeated.map(([{ fingerprint }]) => fingerprint)];
  const below = inner.flatMap((child) => search(child, child.name, known));
  if (repeated.length === 0) return below;
  const setup = {
    block: name,
    tests: tests.length,
    calls: repeated.map(([{ label }]) => label),
    rowsPerTest: sum(repeated, ([{ rows }]) => rows),
    saving: sum(repeated, (same) => sum(same.slice(1), ({ time }) => time)),
  };
  return [setup, ...below];
}

/** The calls that every test of a block makes alike, each at the outermost such block. */
export function repeatedSetupOf(file: RecordedScope): RepeatedSetup[] {
  return file.children.flatMap((topLevel) => search(topLevel, null, []));
}
