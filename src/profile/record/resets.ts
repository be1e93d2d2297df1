// Finds a suite's own cleanup: statements that empty or drop tables, before a scope has written
// anything or as the last that it sends.
import { isControl, type ParsedSql } from '../../database/sql/parse';
import { describeSite, framesOf } from '../../factory/errors/call-site';
import { Timings } from './timings';
import type { Timing } from '../recording';

const FRAMES = 50;

function isReset({ verb, masked, parts }: ParsedSql): boolean {
  if (parts) return parts.some(isReset);
  if (verb === 'delete') return !/\b(?:where|limit|join|using)\b/.test(masked);
  return verb === 'truncate' || /^\s*drop\s+(?:table|schema)\b/.test(masked);
}

/** The user's line that waits for the running code. A function that only returns the promise is not seen. */
function waitingLine(): string | undefined {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = FRAMES;
  const { stack } = new Error();
  Error.stackTraceLimit = stackTraceLimit;
  const frames = framesOf(stack).filter((frame) => !/[\\/]node_modules[\\/]/.test(frame));
  return describeSite({ stack: frames.join('\n') });
}

/** The resets of one scope, by their line or else by their statement. */
export class Resets {
  private readonly first = new Timings(() => 'all');
  private readonly last = new Timings(() => 'all');
  private hasWritten = false;

  measure<Result>(parsed: ParsedSql, form: string, send: () => Result): Result {
    if (isReset(parsed))
      return (this.hasWritten ? this.last : this.first).measure(waitingLine() ?? form, send);
    if (isControl(parsed) || parsed.kind === 'setting') return send();
    this.hasWritten ||= parsed.tables !== undefined;
    // The scope goes on, so it was testing what those statements do.
    if (parsed.kind === 'read' || parsed.tables) this.last.take();
    return send();
  }

  take(): Timing[] {
    return [...this.first.take(), ...this.last.take()];
  }
}
