/** A factory that cannot be resolved is lint's to report. The declarations say what they can. */
export function unlessBroken<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
