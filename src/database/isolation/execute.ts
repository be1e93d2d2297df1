import { Control } from './control';
import type { Context, Engine } from './engines/engine';
import { IsolationError, unfaithful } from './errors';
import type { History, Write } from './history';
import { real } from './real-timers';
import { clash, locksOf, type Lock } from './sql/locks';
import { isControl } from './sql/shape';
import type { Result, Statement } from './statement';
import type { Transaction } from './transaction';
import { locksWanted } from './turns';
import { runApart } from './visibility';

interface Place {
  engine: Engine;
  history: History;
}

/** Whether the database might refuse this with a serialization failure or `SQLITE_BUSY`. */
function mayNotSerialize(
  { engine }: Place,
  transaction: Transaction,
  locks: readonly Lock[],
  hidden: readonly Write[],
): boolean {
  const writes = hidden.filter(({ statement }) => statement.shape.kind === 'write');
  if (engine.syntax === 'sqlite') return engine.locking !== 'none' && writes.length > 0;
  if (engine.syntax !== 'postgres' || !transaction.readsSnapshot) return false;
  return writes.some(
    ({ owner, statement: { shape, values } }) =>
      (transaction.level === 'serializable' && owner?.level === 'serializable') ||
      clash(locks, locksOf(shape, values, false)),
  );
}

async function runQuery(place: Place, given: Statement, context: Context): Promise<Result> {
  const { engine, history } = place;
  const { session } = context;
  const { transaction } = session;
  const statement = await engine.adapt(given, context);
  if (!statement) return engine.emptyResult(given.shape.verb);
  const { kind, sql, verb, tables } = statement.shape;

  const locks = transaction ? locksWanted({ session, statement, within: undefined }, engine) : [];
  const changes = kind === 'write' || locks.length > 0;
  if (
    transaction?.readOnly &&
    (kind === 'write'
      ? tables || verb !== 'select'
      : /\bfor\s+update\b/.test(statement.shape.masked))
  ) {
    await engine.refuse('readOnly', verb);
  }
  if (transaction && kind !== 'setting') {
    if (transaction.readsSnapshot) transaction.snapshotAt ??= history.clock;
    if (changes || transaction.readsSnapshot) transaction.holdingSince ??= real.now();
    // An update repeated in a loop would otherwise make every later comparison longer.
    if (transaction.locks.length > 200)
      transaction.locks = transaction.locks
        .slice(-1)
        .concat(
          [...new Set(transaction.locks.map(({ table }) => table))].map((table) => ({ table })),
        );
    transaction.locks.push(...locks);
  }

  // MySQL's writes and locking reads see the latest commit, whatever the snapshot.
  const isMysql = engine.syntax === 'mysql';
  const seesAll =
    kind === 'setting' ||
    verb === 'pragma' ||
    (isMysql && transaction?.level === 'read uncommitted');
  const alone =
    history.open.size === 0 ||
    (history.open.size === 1 && transaction && transaction.snapshotAt === undefined);
  const hidden = seesAll || alone ? [] : history.hiddenFrom(transaction, !(isMysql && changes));
  if (transaction && changes && mayNotSerialize(place, transaction, locks, hidden)) {
    throw unfaithful(
      'This transaction writes after another one changed what it had read. Only the database ' +
        'can tell whether that is a serialization failure.',
      sql,
    );
  }

  const isLogged = kind === 'write' || (kind === 'setting' && engine.syntax === 'postgres');
  if (isLogged) {
    const frame = history.frames.at(-1)!;
    frame.counters ??= { rewind: await engine.noteCounters() };
    // Whatever is written beside an open transaction may have to be hidden from it.
    const last = history.entries.at(-1)!;
    const follows = 'owner' in last && last.owner === transaction && !transaction?.needsMark;
    if (history.open.size > 0 && (!follows || !transaction)) await history.mark(engine);
  }
  const result = await (hidden.length > 0
    ? runApart(place, statement, context, hidden)
    : engine.run(statement, context));
  if (isLogged) {
    history.record(statement, result, transaction);
    if (transaction) {
      transaction.needsMark = false;
      transaction.wrote = true;
      transaction.holdingSince ??= real.now();
    }
  }
  return result;
}

/** Runs one statement of the application, whose turn it is, in the innermost frame. */
export async function execute(
  place: Place,
  statement: Statement,
  context: Context,
): Promise<Result> {
  const { engine, history } = place;
  const { transaction } = context.session;
  const { kind, verb } = statement.shape;
  try {
    if (transaction?.doom && kind !== 'rollback') throw transaction.doom;
    if (transaction?.aborted && !['commit', 'rollback', 'rollbackTo'].includes(kind)) {
      await engine.refuse('aborted', verb);
    }
    return await (isControl(statement.shape)
      ? new Control(engine, history).run(statement, context)
      : runQuery(place, statement, context));
  } catch (error) {
    // The driver's own complaints, about a value say, never reach the server.
    const fromServer = !(error instanceof IsolationError) && 'severity' in Object(error);
    if (transaction && engine.syntax === 'postgres' && fromServer) transaction.aborted = true;
    throw error;
  } finally {
    if (transaction) transaction.activeAt = real.now();
  }
}
