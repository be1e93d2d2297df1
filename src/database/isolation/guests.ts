import type { Engine, Profile } from './engines/engine';
import { IsolationError, messageOf, unfaithful } from './errors';
import { isControl } from './sql/shape';
import type { Statement } from './statement';

/**
 * An instance that borrows another's connection may set its sessions up differently: another time
 * zone, search path or role. Those settings are put on for each of its statements, and off again.
 */
export function asGuest(
  engine: Engine,
  statement: Statement,
  own: Profile,
  host: Profile,
): Statement {
  const names = Object.keys(own).filter((name) => own[name] !== host[name]);
  if (names.length === 0 || isControl(statement.shape)) return statement;
  const only = (profile: Profile) => Object.fromEntries(names.map((name) => [name, profile[name]]));
  return {
    ...statement,
    async send(connection, sql, values) {
      const before = only(await engine.profileOf(connection));
      await engine.applyProfile(only(own)).catch((error: unknown) => {
        if (error instanceof IsolationError) throw error;
        throw unfaithful(
          `Two instances on one database differ in ${names.join(', ')}: ${messageOf(error)}.`,
        );
      });
      // After an error PostgreSQL takes no statement, and its rollback puts the settings back.
      return statement
        .send(connection, sql, values)
        .finally(() => engine.applyProfile(before).catch(() => undefined));
    },
  };
}
