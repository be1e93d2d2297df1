import type { Values } from '../../factory/adapter';
import { adapterOfRecord } from '../../factory/definition/find-model';
import type { FactoryRun } from '../../factory/evaluation/evaluation';
import type { FactoryRunEvent } from '../../factory/evaluation/events';
import { isRecord } from '../../factory/records';
import type { Cascade } from '../cascade';
import { Stopwatch, type SharedClock } from './clock';

/** The making of one record, as a cascade of one. */
export interface TimedRun extends Cascade {
  overrides: Values;
  result?: unknown;
  children: TimedRun[];
}

interface OpenRun {
  id: number;
  run: TimedRun;
  stopwatch: Stopwatch;
}

export function everyRun(runs: readonly TimedRun[]): TimedRun[] {
  return runs.flatMap((run) => [run, ...everyRun(run.children)]);
}

function isRow(result: unknown): boolean {
  return isRecord(result) && adapterOfRecord(result).stateOf(result) === 'saved';
}

/** One call of `create`, `buildList` or another helper. */
export class HelperCall {
  /** One for each record asked for. */
  readonly runs: TimedRun[] = [];
  statements = 0;
  ended = false;
  private readonly open: OpenRun[] = [];
  /** Children that are built, and wait for their owner to be saved. */
  private readonly paused = new Map<number, OpenRun>();
  private stopwatch: Stopwatch | undefined;

  constructor(
    private readonly clock: SharedClock,
    /** The run whose attribute or hook made this call. */
    readonly caller: OpenRun | undefined,
  ) {}

  get currentRun(): OpenRun | undefined {
    return this.open.at(-1);
  }

  note(event: FactoryRunEvent): void {
    if (event.phase === 'start') return this.startRun(event);
    // A child whose owner was refused ends where it paused.
    this.notePause(event, false);
    const index = this.open.findLastIndex(({ id }) => id === event.id);
    if (index >= 0) this.endRun(this.open.splice(index, 1)[0], event.result);
  }

  notePause({ id }: FactoryRun, isPaused: boolean): void {
    const waiting = this.paused.get(id);
    if (isPaused && this.currentRun?.id === id) {
      this.currentRun.stopwatch.pause();
      this.paused.set(id, this.open.pop()!);
    } else if (!isPaused && waiting) {
      waiting.stopwatch.resume();
      this.paused.delete(id);
      this.open.push(waiting);
    }
  }

  /** Also for a call that is still running when its test ends. */
  end(): void {
    this.ended = true;
    for (const open of this.open.splice(0).reverse()) this.endRun(open, undefined);
    this.stopwatch?.stop();
    // A list may insert its rows together, after their runs.
    for (const run of this.runs) run.ownTime += (this.stopwatch?.time ?? 0) / this.runs.length;
    for (const run of everyRun(this.runs)) run.rows = Number(isRow(run.result));
  }

  private startRun({ id, factory, strategy, traits, overrides }: FactoryRun): void {
    // Not before the first run: until then the call may be loading the models and the factories.
    this.stopwatch ??= new Stopwatch(this.clock, this.caller?.stopwatch);
    const measures = { count: 1, rows: 0, ownTime: 0 };
    const run: TimedRun = { factory, strategy, traits, overrides, ...measures, children: [] };
    const owner = this.currentRun;
    (owner ?? this.caller)?.run.children.push(run);
    if (!owner) this.runs.push(run);
    const stopwatch = new Stopwatch(this.clock, owner?.stopwatch ?? this.stopwatch);
    this.open.push({ id, run, stopwatch });
  }

  private endRun({ run, stopwatch }: OpenRun, result: unknown): void {
    stopwatch.stop();
    run.ownTime = stopwatch.time;
    run.result = result;
  }
}
