// While a project is prepared, a module may connect before any ORM has said which databases are the
// project's. Until that is known, the connection may read and must not write.
import { FactoryError } from '../../support/factory-error';
import { fs, path, randomBytes } from '../builtins';
import { dialects } from '../dialects';
import { excerpt } from '../errors';
import { isHarmless } from './harmless';
import type { Destination, OutsideConnection, Redirector } from './redirector';
import type { Wire } from './wire';

/** A module that awaits its connection keeps the models from loading, so the waits have to end. */
export const LOGIN_PATIENCE = 2000;
const WRITE_PATIENCE = 10_000;

export async function admitUndecided(
  redirector: Redirector,
  wire: Wire,
  sql: string,
  isProjects: () => Promise<boolean>,
): Promise<void> {
  if (
    isHarmless(
      sql,
      dialects.find((dialect) => dialect.wire?.() === wire)!,
    )
  )
    return;
  const isDecided = (await redirector.undecided?.()?.wait(isProjects, WRITE_PATIENCE)) ?? true;
  if (isDecided && !(await isProjects())) return;
  throw new FactoryError(
    'factory-jest refused this statement, which might have changed your own database: its ' +
      'connection was opened before Sequelize had said which database that is.\n' +
      `  statement  ${excerpt(sql)}\n` +
      "Import the instance first, or set `redirect: 'sequelize'` in factory-jest.config.",
  );
}

/** A file cannot wait. It is a throwaway copy until `find` gives its destination or loading ends. */
export function undecidedFile(
  redirector: Redirector,
  file: string,
  find: () => Destination | undefined,
): Destination {
  const throwaway = path.join(redirector.undecided!()!.folder(), randomBytes(6).toString('hex'));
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
  const locate = (): string => decided()?.locate() ?? (redirector.undecided!() ? throwaway : file);
  return {
    locate,
    open: async () => locate(),
    admit: (sql) => decided()?.admit(sql),
    admitNow: (sql) => decided()?.admitNow(sql),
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
