import { mergeCascades, totalOf, type Cascade } from '../cascade';
import type { RecordedScope } from '../recording';
import { realNow } from './clock';
import { Fingerprints, labelOf } from './fingerprints';
import type { HelperCall } from './helper-call';

/** Counts what happens in one file, block or test. */
export class Tally {
  readonly recorded: RecordedScope;
  private start = realNow();
  private readonly calls: HelperCall[] = [];
  private readonly fingerprints = new Fingerprints();
  private readonly cascadesInside: Cascade[] = [];
  private hasRows = false;

  constructor(
    kind: RecordedScope['kind'],
    name: string,
    private readonly parent: Tally | undefined,
  ) {
    const counts = { time: 0, factoryTime: 0, rows: 0, queries: 0, usedRows: false };
    this.recorded = { kind, name, ...counts, calls: [], children: [] };
    parent?.recorded.children.push(this.recorded);
  }

  noteQueries(count: number): void {
    this.recorded.queries += count;
    if (this.hasRows && count > 0) this.recorded.usedRows = true;
  }

  noteReal(reason: string, cost: number): void {
    (this.recorded.wentReal ??= { reason, cost: 0 }).cost += cost;
  }

  /** Takes out time that is recorded elsewhere. */
  leaveOut(time: number): void {
    this.start += time;
    this.parent?.leaveOut(time);
  }

  startCall(call: HelperCall): void {
    this.calls.push(call);
  }

  endCall(call: HelperCall, failed: boolean): void {
    if (call.ended) return;
    call.end();
    if (call.caller) return;
    // `findOrCreate` has found its record.
    if (call.runs.length === 0) this.noteQueries(call.statements);
    // The test may be about that very refusal, which `build` would not meet.
    if (failed) this.recorded.usedRows = true;
    const rows = totalOf(call.runs, 'rows');
    this.hasRows ||= rows > 0;
    if (rows === 0 || failed || this.recorded.kind !== 'test') return;
    this.recorded.calls.push({
      fingerprint: this.fingerprints.of(call.runs),
      label: labelOf(call.runs),
      rows,
      time: totalOf(call.runs, 'ownTime'),
    });
  }

  /** Returns the cascades of this scope and of those inside it. */
  end(): Cascade[] {
    for (const call of this.calls.toReversed()) this.endCall(call, true);
    const own = this.calls.splice(0).flatMap((call) => (call.caller ? [] : call.runs));
    this.recorded.rows = totalOf(own, 'rows');
    this.recorded.factoryTime = totalOf(own, 'ownTime');
    this.recorded.time = realNow() - this.start;
    const cascades = mergeCascades([...own, ...this.cascadesInside]);
    this.parent?.cascadesInside.push(...cascades);
    return cascades;
  }
}
