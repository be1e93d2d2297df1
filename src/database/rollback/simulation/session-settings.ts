import type { Engine, SessionSettings } from '../engine';
import { IsolationError, messageOf, unfaithful } from '../../errors';
import { isControl } from '../../sql/parse';
import type { Statement } from '../statement';

/**
 * An instance that borrows another's connection may set its sessions up differently: another time
 * zone, search path or role. Those settings are put on for each of its statements, and off again.
 */
export function withOwnSettings(
  engine: Engine,
  statement: Statement,
  own: SessionSettings,
  host: SessionSettings,
): Statement {
  const names = Object.keys(own).filter((name) => own[name] !== host[name]);
  if (names.length === 0 || isControl(statement.parsed)) return statement;
  const only = (profile: SessionSettings) =>
    Object.fromEntries(names.map((name) => [name, profile[name]]));
  return {
    ...statement,
    async send(connection, sql, values) {
      const before = only(await engine.settingsOf(connection));
      await engine.applySettings(only(own)).catch((error: unknown) => {
        if (error instanceof IsolationError) throw error;
        throw unfaithful(
          `Two instances on one database differ in ${names.join(', ')}: ${messageOf(error)}.`,
        );
      });
      // After an error PostgreSQL takes no statement, and its rollback puts the settings back.
      return statement
        .send(connection, sql, values)
        .finally(() => engine.applySettings(before).catch(() => undefined));
    },
  };
}
