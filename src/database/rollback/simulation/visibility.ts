import type { Context, Engine, Dependency } from '../engine';
import { IsolationError, unfaithful } from '../../errors';
import { isMark, isWrite, type Mark, type Place, type Write } from '../history';
import { fingerprint, replay } from '../replay';
import { mentions, plainName } from '../../sql/mask';
import type { ParsedSql } from '../../sql/parse';
import type { Result, Statement } from '../statement';

const purpose =
  'To hide a transaction’s uncommitted writes from a statement outside it, they were undone and made again';

/** Whether the hidden writes could change what a statement does. It errs towards yes. */
function dependsOn(
  parsed: ParsedSql,
  hidden: readonly Write[],
  dependencies: readonly Dependency[],
): boolean {
  const parsedWrites = hidden.map(({ statement }) => statement.parsed);
  if (parsedWrites.some(({ tables }) => !tables) || (parsed.kind === 'write' && !parsed.tables))
    return true;
  const namesIn = (list: readonly ParsedSql[]) =>
    new Set(list.flatMap(({ tables = [] }) => tables.map(plainName)));
  const keys = dependencies.filter(({ kind }) => kind === 'key');

  const cascading = namesIn(
    parsedWrites.filter(({ masked }) =>
      /\b(?!insert)(?:update|delete|replace|truncate|merge)\b/.test(masked),
    ),
  );
  for (const table of cascading) {
    for (const { name, parent } of keys) if (parent === table) cascading.add(name);
  }
  const changed = new Set([...namesIn(parsedWrites), ...cascading]);
  const own = namesIn([parsed]);
  return (
    [...changed].some((table) => mentions(parsed.sql, table)) ||
    dependencies.some(({ kind, name, parent = '' }) => {
      if (kind === 'view') return changed.has(name) || mentions(parsed.sql, name);
      if (kind === 'trigger') return changed.has(name) || own.has(name);
      return (own.has(name) && changed.has(parent)) || (own.has(parent) && changed.has(name));
    })
  );
}

async function contents(engine: Engine, writes: readonly Write[]): Promise<string> {
  const rows: string[] = [];
  for (const table of new Set(writes.flatMap(({ statement }) => statement.parsed.tables ?? []))) {
    rows.push(...(await engine.select(`SELECT * FROM ${table}`)).map(fingerprint).sort());
  }
  return rows.join();
}

/** Notes the rows that each run of an update gives, if it reads other rows to make them. */
function watchChanges(engine: Engine, { parsed: { verb, masked, tables } }: Statement) {
  const reads = verb === 'update' && /\b(?:select|from|join)\b/.test(masked);
  const rows = async () => (await engine.select(`SELECT * FROM ${tables![0]}`)).map(fingerprint);
  const seen = new Set<string>();
  return {
    differ: () => seen.size > 1,
    async of(run: () => Promise<Result>): Promise<Result> {
      if (!reads || !tables) return run();
      const before = new Set(await rows());
      const result = await run();
      seen.add(
        (await rows())
          .filter((row) => !before.has(row))
          .sort()
          .join(),
      );
      return result;
    },
  };
}

/** Runs `work` with the hidden writes undone, then puts every row back and checks that it has. */
async function without<Answer>(
  { engine, history }: Place,
  hidden: readonly Write[],
  work: () => Promise<Answer>,
): Promise<PromiseSettledResult<Answer>> {
  const entries = history.entries.slice(history.markBefore(history.entries.indexOf(hidden[0])));
  const base = entries[0] as Mark;
  const writes = entries.filter(isWrite);
  const opaque = writes.find(
    ({ statement: { parsed } }) => parsed.kind === 'write' && !parsed.tables,
  );
  if (opaque) {
    throw unfaithful(
      'A statement outside a transaction would see this uncommitted write of it. If both belong ' +
        'to one transaction, pass { transaction }.',
      opaque.statement.parsed.sql,
    );
  }
  const before = await contents(engine, writes);
  const counters = await engine.noteCounters();
  const visible = entries.filter(
    (entry) => entry === base || !(isMark(entry) || hidden.includes(entry)),
  );

  await engine.rollBackTo(base.name);
  let outcome: PromiseSettledResult<Answer>;
  try {
    await replay(engine, visible, purpose);
    [outcome] = await Promise.allSettled([work()]);
  } finally {
    await engine.rollBackTo(base.name);
    await replay(engine, entries, purpose).finally(() => engine.rewind(counters));
  }
  if ((await contents(engine, writes)) !== before) {
    throw unfaithful(
      `${purpose}, and the rows came out differently.`,
      hidden[0].statement.parsed.sql,
    );
  }
  return outcome;
}

/**
 * Runs a statement that shares the connection with writes that it must not see: another
 * transaction's uncommitted ones, or those committed after its own snapshot.
 */
export async function runApart(
  place: Place,
  statement: Statement,
  context: Context,
  hidden: readonly Write[],
): Promise<Result> {
  const { engine } = place;
  const run = () => engine.run(statement, context);
  if (!dependsOn(statement.parsed, hidden, await engine.dependencies())) return run();

  const isRead = statement.parsed.kind === 'read';
  if (
    isRead &&
    context.readCommitted &&
    place.history.entries.filter(isWrite).length === hidden.length
  ) {
    // It may need something that only this connection has, and is then run here after all.
    const [committed] = await Promise.allSettled([context.readCommitted(statement)]);
    if (committed.status === 'fulfilled') return committed.value;
  }
  const changes = watchChanges(engine, statement);
  const apart = await without(
    place,
    hidden,
    isRead ? run : () => changes.of(() => engine.replay(statement)),
  );
  if (apart.status === 'rejected' && apart.reason instanceof IsolationError) throw apart.reason;
  // A write has to stay, so it runs again on top. That is sound only if it made no difference.
  const [outcome] = isRead ? [apart] : await Promise.allSettled([changes.of(run)]);
  const gist = (settled: PromiseSettledResult<Result>) =>
    settled.status === 'rejected' ? 'failed' : engine.summarize(settled.value).count;
  if (!isRead && (gist(apart) !== gist(outcome) || changes.differ())) {
    throw unfaithful(
      'This write depends on rows that another transaction has not committed: in production it ' +
        'would fail, or wait for that transaction. If it belongs there, pass { transaction }.',
      statement.parsed.sql,
    );
  }
  if (outcome.status === 'rejected') throw outcome.reason;
  return outcome.value;
}
