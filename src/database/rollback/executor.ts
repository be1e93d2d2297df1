import { currentScope } from '../../scope/stack';
import { unfaithful } from '../errors';
import type { Executor } from './stand-in';
import type { PinnedConnection } from './pinned-connection';
import type { ConnectionSource } from '../connection/source';
import { isControl, parseSql } from '../sql/parse';
import type { Result, Statement } from './statement';
import type { Holder } from './simulation/transaction';

/** Connects a stand-in to the pinned connection. */
export function executorFor(
  pinned: PinnedConnection,
  holder: Holder,
  source: ConnectionSource,
): Executor {
  const submit = (statement: Statement) => pinned.submit(holder, statement, source);
  return {
    submit,
    async submitScript(statement, isAtomic) {
      const parts = statement.parsed.parts ?? [statement.parsed];
      const control = (sql: string) =>
        submit({ ...statement, parsed: parseSql(sql, pinned.engine.syntax) });
      // PostgreSQL runs a script as one transaction, unless it has its own.
      const wraps = isAtomic && !holder.transaction && !parts.some(isControl);
      const results: Result[] = [];
      if (wraps) await control('BEGIN');
      try {
        for (const parsed of parts) results.push(await submit({ ...statement, parsed }));
      } catch (error) {
        if (wraps) await pinned.abandon(holder);
        throw error;
      }
      if (wraps) await control('COMMIT');
      return results;
    },
    refuse(what) {
      const error = unfaithful(`${what} would keep the connection to itself.`);
      currentScope()?.fail(error);
      throw error;
    },
    hangUp: () => pinned.abandon(holder),
  };
}
