// A module may connect before any ORM has said which databases are the project's. Until that is
// known, the connection may read and must not write.
import { FactoryError } from '../../support/factory-error';
import { fs, path, randomBytes } from '../builtins';
import type { Dialect } from '../dialect';
import type { Destination, OutsideConnection } from '../drivers/destination';
import { excerpt } from '../errors';
import { isHarmless } from './harmless';
import type { Redirector } from './redirector';

/** Code that awaits its connection keeps the instance from being made, so the waits have to end. */
export const PATIENCE = {
  loading: { login: 2000, write: 10_000 },
  tests: { login: 0, write: 1000 },
};

export function noDatabaseKnown(sql?: string): FactoryError {
  return new FactoryError(
    'factory-jest refused this statement, which might have changed your own database: ' +
      'nothing has said yet which database that is.\n' +
      (sql ? `  statement  ${excerpt(sql)}\n` : '') +
      "In factory-jest.config, set `databaseUrl` to that database's URL, or `models` to the module " +
      "that makes your ORM's client, and have that make it before anything writes.",
  );
}

/**
 * A file cannot wait. It is a throwaway copy until `find` gives its destination, or the project's
 * databases are known. What a test wrote to that would be lost, so there it is refused.
 */
export function undecidedFile(
  redirector: Redirector,
  dialect: Dialect,
  file: string,
  find: () => Destination | undefined,
): Destination {
  const inFolder = (): string =>
    path.join(redirector.undecided!()!.folder(), randomBytes(6).toString('hex'));
  const throwaway = file === ':memory:' ? file : inFolder();
  for (const part of ['', '-wal']) {
    if (fs.existsSync(file + part)) fs.copyFileSync(file + part, throwaway + part);
  }
  let found: Destination | undefined;
  let connection: OutsideConnection | undefined;
  let untrack: (() => void) | undefined;
  const decided = (): Destination | undefined => {
    found ??= find();
    if (connection) untrack ??= found?.track(connection);
    return found;
  };
  const mustWait = (sql: string): boolean =>
    redirector.undecided!()?.during === 'tests' && !isHarmless(sql, dialect);
  const admitNow = (sql: string): void => {
    if (mustWait(sql)) throw noDatabaseKnown(sql);
    decided()?.admitNow(sql);
  };
  const admitLater = async (sql: string): Promise<void> => {
    await redirector.undecided!()?.wait(() => false, PATIENCE.tests.write);
    if (mustWait(sql)) throw noDatabaseKnown(sql);
    await decided()?.admit(sql);
  };
  const locate = (): string => decided()?.locate() ?? (redirector.undecided!() ? throwaway : file);
  return {
    locate,
    open: async () => locate(),
    admit: (sql) => (mustWait(sql) ? admitLater(sql) : decided()?.admit(sql)),
    admitNow,
    noteRunning: (...given) => decided()?.noteRunning?.(...given),
    noteMissingTable: (message) => decided()?.noteMissingTable(message),
    track(opened) {
      connection = opened;
      return () => {
        connection = undefined;
        untrack?.();
      };
    },
  };
}
