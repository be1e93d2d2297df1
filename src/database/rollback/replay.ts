import type { Engine } from './engine';
import { IsolationError, messageOf, unfaithful } from '../errors';
import { isMark, type Entry } from './history';
import type { Result } from './statement';

export function fingerprint(value: unknown): string {
  return JSON.stringify(value, (_key, part) => (typeof part === 'bigint' ? `${part}` : part));
}

/** Times are left out: a default of `now()` moves on, and nobody can hold it to one value. */
export function sameAnswer(engine: Engine, result: Result, again: Result): boolean {
  const [first, second] = [engine.summarize(result), engine.summarize(again)];
  return (
    first.count === second.count &&
    first.rows.every((row, index) =>
      Object.entries(row).every(
        ([key, value]) =>
          Object.prototype.toString.call(value) === '[object Date]' ||
          fingerprint(value) === fingerprint(second.rows[index]?.[key]),
      ),
    )
  );
}

/** Does again what a rollback or a lost connection undid. `purpose` begins the failure's message. */
export async function replay(
  engine: Engine,
  entries: readonly Entry[],
  purpose: string,
): Promise<void> {
  for (const entry of entries) {
    if (isMark(entry)) {
      await engine.mark(entry.name);
      continue;
    }
    const { sql } = entry.statement.parsed;
    const again = await engine.replay(entry.statement, entry.result).catch((error: unknown) => {
      if (error instanceof IsolationError) throw error;
      throw unfaithful(`${purpose}, and this one then failed (${messageOf(error)}).`, sql);
    });
    if (entry.statement.parsed.kind === 'write' && !sameAnswer(engine, entry.result, again)) {
      throw unfaithful(`${purpose}, and this one gave another result the second time.`, sql);
    }
  }
}
