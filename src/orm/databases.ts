// The project's databases with their catalogues, whichever ORM or setting has named them.
import type { Catalogue } from '../database/catalogue/catalogue';
import { catalogueFile, loadCatalogue } from '../database/catalogue/files';
import type { Dialect } from '../database/dialect';
import { dialectNamed } from '../database/dialects';
import { hookState } from '../database/outside/hook-state';
import type { ServerAccess } from '../database/store/store';
import type { Target } from '../database/store/types';
import { copies, knownTargets } from '../database/template/copies';
import { databaseSettings, hasDatabaseSettings } from '../database/template/settings';
import { isCalled, isSameTarget, templateFor } from '../database/template/target';
import { realmState } from '../support/realm-state';

export interface KnownDatabase {
  readonly target: Target;
  readonly dialect: Dialect;
  /** The package of the driver that `access` gives. Default: the one that the project has. */
  readonly driver?: string;
  /** Nothing until its tables have been made. It opens no connection. */
  catalogue(): Catalogue | undefined;
  /**
   * The project's driver, and its login to the configured database. Under a runner, a connection
   * that is made with these is redirected, and undone, like one of the application's.
   */
  access(): Promise<ServerAccess>;
}

const state = realmState('databases', () => ({
  redirected: new Map<string, KnownDatabase>(),
  unredirected: [] as KnownDatabase[],
}));

/** Rises when the databases, or the catalogue of any, may have changed. */
export const catalogues = realmState('catalogue-revision', () => ({ revision: 0 }));

/** Where the catalogue of a database is kept, once it has a template or is getting one. */
export function catalogueFileOf(target: Target): string | undefined {
  const { site, templates, mode } = databaseSettings();
  if (mode === 'configured') return catalogueFile(site, target);
  const building = copies.find((copy) => isSameTarget(copy.target, target))?.building;
  const name = building ?? templateFor(target, templates)?.name;
  return name && catalogueFile(site, name);
}

/** One object for each database, for as long as the realm lasts. */
export function databaseAt(target: Target): KnownDatabase {
  const key = JSON.stringify([target.dialect, target.server, target.database, target.instance]);
  if (!state.redirected.has(key)) {
    state.redirected.set(key, {
      target,
      dialect: dialectNamed(target.dialect),
      catalogue() {
        const file = catalogueFileOf(target);
        return file ? loadCatalogue(file) : undefined;
      },
      access: () => hookState.redirector!.destination(target).access!(),
    });
  }
  return state.redirected.get(key)!;
}

export function projectDatabases(): KnownDatabase[] {
  if (!hasDatabaseSettings()) return state.unredirected;
  const { templates } = databaseSettings();
  // A name that carries the worker's id is in use in the place of the one that was prepared.
  const distinct = new Map<object, Target>();
  for (const target of knownTargets()) {
    const key = templateFor(target, templates) ?? target;
    if (!distinct.has(key)) distinct.set(key, target);
  }
  return [...distinct.values()].map(databaseAt);
}

/** The one that a client's login leads to, by whichever address. */
export function projectDatabaseAt({
  dialect,
  server,
  database,
}: Target): KnownDatabase | undefined {
  const alike = projectDatabases().filter(
    ({ target }) =>
      dialectNamed(target.dialect).syntax === dialectNamed(dialect).syntax &&
      (target.database === database || isCalled(target, database)),
  );
  return alike.find(({ target }) => target.server === server) ?? alike[0];
}

/** For a script, where no runner redirects anything. It replaces the databases given before. */
export function useDatabases(databases: KnownDatabase[]): void {
  state.unredirected = databases;
  catalogues.revision++;
}
