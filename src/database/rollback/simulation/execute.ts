import { Control } from './control';
import type { Context, Engine } from '../engine';
import { IsolationError, unfaithful } from '../../errors';
import { isWrite, type Place, type Write } from '../history';
import { real } from '../../work/real-timers';
import { clash, locksOf, type Lock } from './locks';
import { isControl, type ParsedSql } from '../../sql/parse';
import type { Result, Statement } from '../statement';
import type { Transaction } from './transaction';
import { locksWanted } from './turns';
import { runApart } from './visibility';

/** Whether the database might refuse a write with a serialization failure or `SQLITE_BUSY`. */
function mayNotSerialize(
  engine: Engine,
  transaction: Transaction,
  locks: Lock[],
  hidden: Write[],
): boolean {
  const writes = hidden.filter(({ statement }) => statement.parsed.kind === 'write');
  if (engine.locking !== 'rows') return engine.locking !== 'none' && writes.length > 0;
  if (!engine.rules.failsToSerialize || !transaction.readsSnapshot) return false;
  return writes.some(
    ({ owner, statement: { parsed, values } }) =>
      (transaction.level === 'serializable' && owner?.level === 'serializable') ||
      clash(locks, locksOf(parsed, values, false)),
  );
}

/** A `SELECT` that calls a function counts as a write elsewhere, but may well be none. */
function surelyWrites({ kind, verb, masked }: ParsedSql): boolean {
  return (kind === 'write' && verb !== 'select') || /\bfor\s+update\b/.test(masked);
}

/** Notes what a statement makes its transaction hold, and returns the writes that it must not see. */
function enter(
  { engine, history }: Place,
  statement: Statement,
  transaction?: Transaction,
): Write[] {
  const { kind, verb, sql } = statement.parsed;
  if (kind === 'setting') return [];
  if (!transaction) return verb === 'pragma' ? [] : history.hiddenFrom(undefined, false);

  const locks = locksWanted(statement, transaction, engine);
  const changes = kind === 'write' || locks.length > 0;
  transaction.locks.push(...locks);
  if (transaction.readsSnapshot) transaction.snapshotAt ??= history.clock;
  if (changes || transaction.readsSnapshot) transaction.holdingSince ??= real.now();

  const { allowsDirtyReads, writesSeeLatest } = engine.rules;
  if (verb === 'pragma' || (allowsDirtyReads && transaction.level === 'read uncommitted'))
    return [];
  const hidden = history.hiddenFrom(transaction, !(writesSeeLatest && changes));
  if (changes && mayNotSerialize(engine, transaction, locks, hidden)) {
    throw unfaithful(
      'This transaction writes after another one changed what it had read. Only the database ' +
        'can tell whether that is a serialization failure.',
      sql,
    );
  }
  return hidden;
}

async function runQuery(place: Place, given: Statement, context: Context): Promise<Result> {
  const { engine, history } = place;
  const { transaction } = context.holder;
  const statement = engine.fitsAsItIs(given) ? given : await engine.adapt(given, context);
  if (!statement) return engine.emptyResult(given.parsed.verb);
  const { kind, verb } = statement.parsed;
  if (transaction?.readOnly && surelyWrites(statement.parsed))
    await engine.refuse('readOnly', verb);
  const hidden = enter(place, statement, transaction);

  const isRecorded = kind === 'write' || (kind === 'setting' && engine.rules.undoesSettings);
  if (isRecorded) {
    const frame = history.frames.at(-1)!;
    frame.counters ??= { rewind: await engine.noteCounters() };
    // Whatever is written beside an open transaction may have to be hidden from it.
    const last = history.entries.at(-1)!;
    const continues =
      transaction?.needsMark === false && isWrite(last) && last.owner === transaction;
    if (history.open.size > 0 && !continues) await history.mark(engine);
  }
  const result = await (hidden.length > 0
    ? runApart(place, statement, context, hidden)
    : engine.run(statement, context));
  if (isRecorded) history.record(statement, result, transaction);
  if (isRecorded && transaction) {
    transaction.needsMark = false;
    transaction.wrote = true;
    transaction.holdingSince ??= real.now();
  }
  return result;
}

function dispatch(place: Place, statement: Statement, context: Context): Promise<Result> {
  return isControl(statement.parsed)
    ? new Control(place.engine, place.history).run(statement, context)
    : runQuery(place, statement, context);
}

async function runWithin(
  transaction: Transaction,
  place: Place,
  statement: Statement,
  context: Context,
): Promise<Result> {
  const { engine } = place;
  const { kind, verb } = statement.parsed;
  try {
    if (transaction.doom && kind !== 'rollback') throw transaction.doom;
    if (transaction.aborted && !['commit', 'rollback', 'rollbackTo'].includes(kind)) {
      await engine.refuse('aborted', verb);
    }
    return await dispatch(place, statement, context);
  } catch (error) {
    // The driver's own complaints, about a value say, never reach the server.
    const fromServer = !(error instanceof IsolationError) && 'severity' in Object(error);
    if (engine.rules.errorAborts && fromServer) transaction.aborted = true;
    throw error;
  } finally {
    transaction.activeAt = real.now();
  }
}

/** Runs one statement of the application, whose turn it is, in the innermost frame. */
export function execute(place: Place, statement: Statement, context: Context): Promise<Result> {
  const { transaction } = context.holder;
  return transaction
    ? runWithin(transaction, place, statement, context)
    : dispatch(place, statement, context);
}
