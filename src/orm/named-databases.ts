// A database that is known by its login: from `databaseUrl`, or from the client of an ORM.
import { readWithKeys } from '../database/catalogue/existing-rows';
import { dialectNamed } from '../database/dialects';
import type { NamedDatabase } from '../database/client-login';
import { findDriver, loadDriver } from '../database/drivers/find-driver';
import type { Target } from '../database/store/types';
import { copyFor } from '../database/template/copies';
import type { Copy } from '../database/template/copy';
import { declareDatabase } from '../database/template/declared';
import { step } from '../database/template/failed-step';
import { inSession } from '../database/template/session';
import { hasDatabaseSettings } from '../database/template/settings';
import { describeTarget, isSameTarget } from '../database/template/target';
import { projectDatabaseAt, projectDatabases, useDatabases, type KnownDatabase } from './databases';

/** A script has no template, so the catalogue is that of the database itself. */
async function readInPlace({ target, login }: NamedDatabase, root: string): Promise<KnownDatabase> {
  const dialect = dialectNamed(target.dialect);
  const access = { driver: loadDriver(findDriver(dialect, [root])), login };
  const catalogue = await step(`Reading the tables of ${describeTarget(target)}`, () =>
    inSession(dialect, access, login.database, ({ query }) =>
      readWithKeys(query, dialect.catalogueReader()),
    ),
  );
  return { target, dialect, catalogue: () => catalogue, access: async () => access };
}

/**
 * Makes these databases the project's. It is called early, since a module may connect as it loads.
 *
 * @param by What names them, for messages.
 */
export async function useNamedDatabases(
  by: string,
  all: readonly NamedDatabase[],
  root: string,
): Promise<void> {
  for (const named of all) {
    if (hasDatabaseSettings()) await declareDatabase(by, named.target, named.login);
    else {
      const others = projectDatabases().filter(({ target }) => !isSameTarget(target, named.target));
      useDatabases([...others, await readInPlace(named, root)]);
    }
  }
}

/** Nothing for a database that is not the project's, and in a script. */
export function copyAt(target: Target): Copy | undefined {
  const known = hasDatabaseSettings() ? projectDatabaseAt(target) : undefined;
  return known && copyFor(known.target);
}
