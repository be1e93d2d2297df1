import type { Scope } from '../../scope/scope';
import { currentScope } from '../../scope/stack';
import { Diverted } from '../commit/automatic';
import { unfaithful } from '../errors';
import type { Detour, PinnedConnection } from '../rollback/pinned-connection';
import type { Holder } from '../rollback/simulation/transaction';
import type { Executor } from '../rollback/stand-in';
import type { Result, Statement } from '../rollback/statement';
import { isControl, parseSql } from '../sql/parse';
import type { ConnectionSource } from './source';

/** Where a stand-in's statements go once its scope is real. */
export interface RealRoute {
  /** Set once it has a real connection, which then takes all of its statements. */
  connection: object | undefined;
  /** Whether a script can be sent as it is, since the database itself will take it apart. */
  readonly takesScripts: boolean;
  readonly detour: Detour;
  /** Sends the statement for real, or with `again` through the pinned connection once more. */
  send(
    statement: Statement,
    scope: Scope | undefined,
    again: () => Promise<Result>,
  ): Promise<Result>;
  /** The driver's own connection, if what is sent on it commits. */
  bare(): object | undefined;
  hangUp(): Promise<void>;
}

/** Connects a stand-in to the pinned connection, and to a real one if its scope goes real. */
export function executorFor(
  pinned: PinnedConnection,
  holder: Holder,
  source: ConnectionSource,
  route: RealRoute,
): Executor {
  async function submit(statement: Statement): Promise<Result> {
    const again = () => submit(statement);
    if (route.connection) return route.send(statement, undefined, again);
    const answer = await pinned.submit(holder, statement, source, route.detour);
    return answer instanceof Diverted ? route.send(statement, answer.scope, again) : answer;
  }
  return {
    submit,
    takesScripts: route.takesScripts,
    async submitScript(statement, isAtomic) {
      const parts = statement.parsed.parts ?? [statement.parsed];
      const control = (sql: string) =>
        submit({ ...statement, parsed: parseSql(sql, pinned.engine.syntax) });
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
    bare(what) {
      const connection = route.bare();
      if (connection) return connection as never;
      const error = unfaithful(`${what} would keep the connection to itself.`);
      currentScope()?.fail(error);
      throw error;
    },
    hangUp: () => (route.connection ? route.hangUp() : pinned.abandon(holder)),
  };
}
