import type { ParsedSql } from '../sql/parse';
import type { Changes } from './changes';
import type { Since, Snapshots, Way } from './snapshots';

/** Puts the copy back to a state. It tells how, if there was anything to do. */
export type Restore = () => Promise<Way | undefined>;

/** A state of the copy. The template's is described only when it is first needed. */
export interface State {
  snapshot?: unknown;
}

/** The states that one copy has to be put back to, innermost last. */
export class SnapshotStack {
  private readonly ofTemplate: State = {};
  private readonly owed: State[] = [];
  /** The state to which `changes` are relative. Unknown during a step, and after one that failed. */
  private last: State | undefined;
  private opened: Promise<Snapshots> | undefined;

  constructor(
    private readonly checkout: { readonly template: string | undefined; readonly dirty: boolean },
    private readonly changes: Changes,
    private readonly open: () => Promise<Snapshots>,
  ) {
    if (checkout.template) this.last = this.ofTemplate;
  }

  /** Whether the copy is as its template. */
  get isClean(): boolean {
    return !this.checkout.dirty && this.owed.length === 0 && this.last === this.ofTemplate;
  }

  /** The state that the copy is in, if that is known without looking. */
  get known(): State | undefined {
    // After a restore that failed, aiming at the template gives the next one a chance to mend it.
    const { template, dirty } = this.checkout;
    if (this.owed.length === 0 && template && !dirty) return this.ofTemplate;
    return this.changes.isQuiet ? this.last : undefined;
  }

  /** Looks at the copy, unless its state is known. */
  async note(): Promise<State> {
    if (this.known) return this.known;
    const snapshots = await this.snapshots();
    const state: State = {};
    await this.arriveAt(state, this.changes.read(), async (since) => {
      state.snapshot = await snapshots.take(since);
    });
    return state;
  }

  /** Call it before anything is committed to a state. It gives the step that puts that state back. */
  async preserve(state: State): Promise<Restore> {
    await (await this.snapshots()).begin?.();
    return this.preserveNow(state);
  }

  async close(): Promise<void> {
    await this.opened?.then(
      (snapshots) => snapshots.close(),
      () => undefined,
    );
  }

  /** As `preserve`, for what cannot wait. The restore may then have more to do. */
  preserveNow(state: State): Restore {
    this.owed.push(state);
    return async () => {
      try {
        if (this.last === state && this.changes.isQuiet && this.changes.read()?.length === 0)
          return undefined;
        let way: Way | undefined;
        const snapshots = await this.snapshots();
        await this.arriveAt(state, this.changes.drain(), async (since) => {
          way = await snapshots.restore(await this.snapshotOf(state), since);
        });
        return way;
      } finally {
        const at = this.owed.lastIndexOf(state);
        if (at >= 0) this.owed.splice(at, 1);
      }
    };
  }

  private async arriveAt(
    state: State,
    statements: ParsedSql[] | undefined,
    step: (since: Since<unknown> | undefined) => Promise<void>,
  ): Promise<void> {
    const from = this.last;
    this.last = undefined;
    await step(from && { snapshot: await this.snapshotOf(from), statements });
    this.last = state;
    if (!from || [state, this.ofTemplate, ...this.owed].includes(from)) return;
    (await this.snapshots()).discard?.(from.snapshot);
  }

  private async snapshotOf(state: State): Promise<unknown> {
    return (state.snapshot ??= await (await this.snapshots()).ofTemplate(this.checkout.template!));
  }

  private snapshots(): Promise<Snapshots> {
    return (this.opened ??= this.open().catch((error: unknown) => {
      this.opened = undefined;
      throw error;
    }));
  }
}
