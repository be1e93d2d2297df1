// Finds the line of the application that led to the running code. A stack alone cannot: a
// statement is sent many promises after the call that asked for it.
import { createHook, executionAsyncResource } from 'node:async_hooks';
import path from 'node:path';
import { describeSite, framesOf } from '../factory/errors/call-site';

/** Where one async step was started, and the step that started it. */
export interface Trace {
  stack?: string;
  cause: Trace | undefined;
}

const FRAMES = 24;
const OUR_PACKAGE = path.join(__dirname, '..', '..') + path.sep;

/** Runs `work` while noting where each async step starts, which slows it down several times. */
export async function whileTracing<Result>(
  work: (here: () => Trace) => Promise<Result>,
): Promise<Result> {
  const traces = new WeakMap<object, Trace>();
  const here = (): Trace => {
    const trace = { cause: traces.get(executionAsyncResource()) };
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = FRAMES;
    Error.captureStackTrace(trace, here);
    Error.stackTraceLimit = stackTraceLimit;
    return trace;
  };
  const hook = createHook({
    init: (_id, _type, _trigger, resource) => void traces.set(resource, here()),
  }).enable();
  try {
    return await work(here);
  } finally {
    hook.disable();
  }
}

/** An `async` frame is only a caller that waits. The line that made the call is further back. */
function isCall(frame: string): boolean {
  return !/^\s+at async |[\\/]node_modules[\\/]/.test(frame) && !frame.includes(OUR_PACKAGE);
}

/** `src/feed.ts:12` */
export function applicationLine(trace: Trace | undefined): string | undefined {
  for (let step = trace; step; step = step.cause) {
    const line = describeSite({ stack: framesOf(step.stack).filter(isCall).join('\n') });
    if (line) return line;
  }
  return undefined;
}
