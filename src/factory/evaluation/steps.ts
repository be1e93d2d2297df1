/**
 * Work that may have to wait: it yields each promise, and is resumed with the result. One
 * implementation thus serves both `build` and `build.async`.
 */
export type Steps<Result> = Generator<PromiseLike<unknown>, Result, unknown>;

async function resume<Result>(steps: Steps<Result>, first: PromiseLike<unknown>): Promise<Result> {
  for (let waiting = first; ;) {
    let failed = false;
    let outcome: unknown;
    try {
      outcome = await waiting;
    } catch (error) {
      failed = true;
      outcome = error;
    }
    const step = failed ? steps.throw(outcome) : steps.next(outcome);
    if (step.done) return step.value;
    waiting = step.value;
  }
}

/** The result, or a promise of it if the steps had to wait. A sync evaluation never does. */
export function finish<Result>(steps: Steps<Result>): Result | Promise<Result> {
  const step = steps.next();
  return step.done ? step.value : resume(steps, step.value);
}
