import type { BulkWriter, Link, PendingRow, Shape } from '../factory/adapter';
import { kindOf } from '../factory/brands';
import { isAssociation } from '../factory/definition/declared-association';
import type { UserFunction } from '../factory/definition/layer';
import { noteChain } from '../factory/errors/chain';
import type { Layout, Slot } from '../factory/evaluation/attribute-list';
import { calling, namespaceOf, sourceOf, type Batch, type Run } from '../factory/evaluation/evaluation';
import type { Steps } from '../factory/evaluation/steps';
import { beforeCounterMoves, moveCounter, type Counter } from '../factory/sequence/counters';
import { findSequence } from '../factory/sequence/named-sequences';
import { isSequence } from '../factory/sequence/sequence';
import { create, saveFailure } from './create';
import { readsAtEntry } from './reads-at-entry';

const MOST_HELD = 400;
const createHooks = ['beforeBuild', 'afterBuild', 'beforeCreate', 'afterCreate'];

beforeCounterMoves((counter, to) => calling.run?.origin.batch?.noteMove(counter, to));

/** The user's code that an attribute holds, if any. */
function codeOf(value: unknown): unknown {
  if (typeof value === 'function' || isSequence(value)) return value;
  return isAssociation(value) && typeof value.overrides === 'function'
    ? value.overrides
    : undefined;
}

function isPredictable(run: Run, slot: Slot, code: unknown): boolean {
  if (!isSequence(code)) return kindOf(code) === 'handle' || readsAtEntry(code as UserFunction, 0);
  const { format } =
    code.global === undefined ? code : findSequence(code.global, namespaceOf(run, slot));
  return !format || readsAtEntry(format, 1);
}

function isPlainInsert({ plan, children }: Layout): boolean {
  const { shape, hooks, initializeWith, toCreate = 'save' } = plan;
  const isCustom =
    initializeWith || toCreate !== 'save' || createHooks.some((name) => hooks.has(name));
  return !isCustom && children.length === 0 && shape.bulkWriter !== undefined;
}

/**
 * Batches the inserts of one `createList`. The first item is created as usual, and watched. If
 * nothing in it awaited, had a hook or read a parent, later items like it are evaluated in the
 * usual order while their inserts are held back. At the first sign of anything else, what was held
 * is written and the rest goes one by one.
 */
export class ListBatch implements Batch {
  private phase: 'watching' | 'holding' | 'stopped' = 'watching';
  private readonly seen = new Set<unknown>();
  private readonly samples: object[] = [];
  private writer: BulkWriter | undefined;
  private held = 0;
  private moves: { counter: Counter; from: number; to: number }[] = [];

  get isStopped(): boolean {
    return this.phase === 'stopped';
  }

  admit(run: Run): Promise<void> | undefined {
    if (this.phase === 'stopped') return undefined;
    const fits = this.phase === 'watching' ? this.watch(run) : this.isFamiliar(run);
    return fits && run.strategy === create ? undefined : this.stop();
  }

  /** Called between items. */
  async advance(shape: Shape): Promise<void> {
    if (this.phase !== 'watching') return this.flush();
    this.writer = await shape.bulkWriter?.(this.samples);
    this.phase = this.writer ? 'holding' : 'stopped';
  }

  get needsAdvance(): boolean {
    return this.phase === 'watching' || this.held >= MOST_HELD;
  }

  stop(): Promise<void> | undefined {
    this.phase = 'stopped';
    return this.held > 0 ? this.flush() : undefined;
  }

  noteRead(): void {
    if (this.phase === 'watching') this.phase = 'stopped';
  }

  noteMove(counter: Counter, to: number): void {
    if (this.phase === 'holding') this.moves.push({ counter, from: counter.position, to });
  }

  *hold(run: Run): Steps<boolean> {
    const record = run.record as object;
    if (this.phase === 'watching') this.samples.push(record);
    if (this.phase !== 'holding') return false;
    const parents: [Link, object][] = [];
    for (const { link, index } of run.layout.parents) {
      const parent = run.values[index];
      if (parent && !kindOf(parent)) parents.push([link as Link, parent]);
    }
    const row: HeldRow = { record, parents, run, moves: this.moves.length };
    const verdict = this.writer?.add(row);
    if (typeof verdict === 'object' ? yield verdict : verdict) return ++this.held > 0;
    yield Promise.resolve(this.stop());
    // Its parents have their keys only now.
    for (const [{ foreignKey, referencedKey }, parent] of parents) {
      const key = run.layout.plan.shape.get(parent, referencedKey);
      if (key !== null) run.layout.plan.shape.assign(record, { [foreignKey]: key });
    }
    return false;
  }

  private watch(run: Run): boolean {
    const { layout } = run;
    this.seen.add(layout);
    const slots = [...layout.slots.values()];
    const hasParents = slots.some(({ associated }) => associated);
    for (const slot of slots) {
      const code = codeOf(sourceOf(run, slot));
      this.seen.add(code);
      if (code && hasParents && !isPredictable(run, slot, code)) return false;
    }
    return isPlainInsert(layout);
  }

  private isFamiliar({ layout, overrides }: Run): boolean {
    for (const key in overrides) {
      const code = codeOf(overrides[key]);
      if (code && !this.seen.has(code)) return false;
    }
    return this.seen.has(layout);
  }

  private async flush(): Promise<void> {
    const { moves } = this;
    [this.held, this.moves] = [0, []];
    const failure = await this.writer?.flush();
    if (!failure) return;
    const row = failure.row as HeldRow;
    for (const { counter, from, to } of moves.slice(row.moves).reverse()) {
      // Unless something outside this list has taken a value since.
      if (counter.position === to) moveCounter(counter, from);
    }
    throw noteChain(saveFailure(row.run, failure.error), row.run);
  }
}

interface HeldRow extends PendingRow {
  run: Run;
  /** How many sequence moves came before it. */
  moves: number;
}
