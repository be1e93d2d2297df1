import { AsyncLocalStorage } from 'node:async_hooks';
import { types } from 'node:util';
import { onRealScope, undoSteps } from '../database/isolation/events';
import { formOf } from '../database/sql/form';
import { parseSql } from '../database/sql/parse';
import { onStatement, statementRuns } from '../database/statements';
import { addRunListener, helperCalls } from '../factory/evaluation/events';
import type { Scope } from '../scope/scope';
import { currentScope, onEnterScope } from '../scope/stack';
import { listings } from '../orm/orms';
import { realmState } from '../support/realm-state';
import { SharedClock } from './record/clock';
import { HelperCall } from './record/helper-call';
import { sampleLoading } from './record/loading';
import { Resets } from './record/resets';
import { Tally } from './record/tally';
import { Timings } from './record/timings';
import { saveRecording, type Timing } from './recording';

class Recorder {
  private readonly clock = new SharedClock();
  /** A probe has none, so what its factories make is counted nowhere. */
  private readonly tallies = new Map<Scope | undefined, Tally>();
  /** Tells a factory's work from what the test does meanwhile, also after an `await` in a hook. */
  private readonly flow = new AsyncLocalStorage<HelperCall>();
  private readonly statements = new Timings(() => 'all');
  /** A hook may run those of other models, and then both are charged. */
  private readonly hooks = new Timings((name) => name);
  private readonly undoing = new Timings(() => 'all');
  private readonly resets = new Map<Scope | undefined, Resets>();
  private readonly resetsOfFile: Timing[] = [];
  private endSampling: (() => Timing[]) | undefined;
  private packages: Timing[] = [];
  private connected = false;

  constructor(private readonly folder: string) {
    onEnterScope((scope) => this.enter(scope));
    helperCalls.around = (work) => this.follow(work);
    helperCalls.pause = (run, isPaused) => this.runningCall()?.notePause(run, isPaused);
    addRunListener((event) => this.runningCall()?.note(event));
    onStatement(() => this.noteStatement());
    statementRuns.around = (sql, { syntax }, send) => {
      const form = formOf(sql, syntax).replace(/ ?;$/, '');
      const timed = () => this.statements.measure(form, send);
      return (
        this.resets.get(currentScope())?.measure(parseSql(sql, syntax), form, timed) ?? timed()
      );
    };
    undoSteps.listener = (cause, time) => this.undoing.add(cause, time);
    for (const listing of listings)
      listing.watchHooks?.((model, type, run) => this.hooks.measure(`${model}.${type}`, run));
    onRealScope(({ scope, reason, cost }) => this.tallyAround(scope)?.noteReal(reason, cost));
  }

  private enter(scope: Scope): void {
    if (scope.kind === 'probe') return;
    this.endLoading();
    const parent = this.tallies.get(scope.parent);
    // Where one process loads all files, each lies inside the scope of that loading.
    const isInner = scope.kind === 'file' && parent !== undefined;
    if (scope.kind === 'file' && !isInner) this.endSampling = sampleLoading();
    const tally = new Tally(scope.kind, scope.name, isInner ? undefined : parent);
    this.tallies.set(scope, tally);
    this.resets.set(scope, new Resets());
    scope.onLeave(() => {
      this.tallies.delete(scope);
      this.resetsOfFile.push(...this.resets.get(scope)!.take());
      this.resets.delete(scope);
      const cascades = tally.end();
      if (scope.kind !== 'file') return;
      if (isInner) parent.leaveOut(tally.recorded.time);
      else this.flow.disable();
      this.connected &&= isInner;
      this.endLoading();
      const { statements, hooks, undoing } = this;
      const packages = isInner ? [] : this.packages;
      const timings = {
        packages,
        statements: statements.take(),
        hooks: hooks.take(),
        undoing: undoing.take(),
        resets: this.resetsOfFile.splice(0),
      };
      saveRecording(this.folder, { file: tally.recorded, cascades, timings });
    });
  }

  /** A file has loaded when its first block begins. */
  private endLoading(): void {
    if (this.endSampling) this.packages = this.endSampling();
    this.endSampling = undefined;
  }

  private runningCall(): HelperCall | undefined {
    const call = this.flow.getStore();
    return call?.ended ? undefined : call;
  }

  private follow(work: () => unknown): unknown {
    const tally = this.tallies.get(currentScope());
    if (!tally) return work();
    const call = new HelperCall(this.clock, this.runningCall()?.currentRun);
    tally.startCall(call);
    const [succeed, fail] = [false, true].map((failed) => () => tally.endCall(call, failed));
    let result: unknown;
    try {
      result = this.flow.run(call, work);
    } catch (error) {
      fail();
      throw error;
    }
    if (types.isPromise(result)) result.then(succeed, fail);
    else succeed();
    return result;
  }

  private noteStatement(): void {
    // Copying the template and connecting are no fault of the factory that happens to be first.
    if (!this.connected) this.clock.skip();
    this.connected = true;
    const call = this.runningCall();
    if (call) return void call.statements++;
    this.tallyAround(currentScope())?.noteQueries(1);
  }

  private tallyAround(scope: Scope | undefined): Tally | undefined {
    return scope?.kind === 'probe' ? this.tallyAround(scope.parent) : this.tallies.get(scope);
  }
}

/** Records each test file that this realm starts from now on into a file of its own in `folder`. */
export function startProfiling(folder: string): void {
  realmState('profiler', () => new Recorder(folder));
}
