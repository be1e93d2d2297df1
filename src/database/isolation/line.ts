import { currentScope } from '../../scope/stack';
import { unfaithful } from './errors';
import type { Line } from './leases/lease';
import type { Pin } from './pin';
import type { Source } from './source';
import { isControl, shapeOf } from './sql/shape';
import type { Result, Statement } from './statement';
import type { Session } from './transaction';

/** Connects a lease to the pin. */
export function lineFor(pin: Pin, session: Session, source: Source): Line {
  const submit = (statement: Statement) => pin.submit(session, statement, source);
  return {
    submit,
    async submitScript(statement, isAtomic) {
      const parts = statement.shape.parts ?? [statement.shape];
      const control = (sql: string) => submit({ ...statement, shape: shapeOf(sql, 'postgres') });
      // PostgreSQL runs a script as one transaction, unless it has its own.
      const wraps = isAtomic && !session.transaction && !parts.some(isControl);
      const results: Result[] = [];
      if (wraps) await control('BEGIN');
      try {
        for (const shape of parts) results.push(await submit({ ...statement, shape }));
      } catch (error) {
        if (wraps) await pin.abandon(session);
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
    hangUp: () => pin.abandon(session),
  };
}
