// The one list of ORMs. Outside its own folder, no other file names one.
import { useOrm } from '../factory/definition/registry';
import { realmState } from '../support/realm-state';
import { drizzle } from './drizzle/listing';
import * as errors from './explain-error';
import { loading } from './loading';
import type { ErrorReader, LoadingWatch, Orm, OrmListing } from './orm';
import { prisma } from './prisma/listing';
import { sequelize } from './sequelize/listing';
import { tables } from './tables/listing';
import type { Tooling } from './tooling';
import { typeorm } from './typeorm/listing';

/** Where two have a model of one name, the earlier wins. */
export const listings: readonly OrmListing[] = [sequelize, prisma, drizzle, typeorm, tables];

/** `seen` has the titles of those whose library or client has turned up. */
const state = realmState('orms', () => ({ seen: new Set<string>(), isRegistered: false }));
const { seen } = state;

const inUse = (): OrmListing[] =>
  listings.filter(({ title, isAlwaysInUse }) => isAlwaysInUse || seen.has(title));

/** Those that the project uses. This loads them. */
export function orms(): Orm[] {
  return inUse().map((listing) => listing.load());
}

/** What the ORM of a model has for lint and `generate`. */
export function toolingOf(model: object): Tooling {
  return (
    orms()
      .find((orm) => orm.nameOf(model) !== undefined)
      ?.tooling?.() ?? {}
  );
}

/** Tells the factories of those, and from now on of each that turns up. */
export function registerOrms(): void {
  state.isRegistered = true;
  orms().forEach(useOrm);
}

export function noteInUse({ title }: OrmListing): void {
  if (seen.has(title)) return;
  seen.add(title);
  if (state.isRegistered) registerOrms();
}

/** The ORMs whose clients have to be seen as they are made. */
export const watched = listings.filter(
  (listing): listing is OrmListing & { loading: LoadingWatch } => !!listing.loading,
);

/** A getter may throw, as an export of a circle of modules does before it is set. */
function valuesOf(holder: unknown): unknown[] {
  return Object.keys(Object(holder) as object).flatMap((key) => {
    try {
      return [Reflect.get(holder as object, key) as unknown];
    } catch {
      return [];
    }
  });
}

/** What a module exports: as a whole, by default, and by name in either. */
export function valuesAmong(exports: unknown): Set<unknown> {
  const named = valuesOf(exports);
  const main = 'default' in Object(exports) ? (exports as { default: unknown }).default : undefined;
  return new Set([exports, main, ...named, ...valuesOf(main)]);
}

/** Gives each ORM its clients among what a module exports, or the `models` function returns. */
export function findClients(exports: unknown, file?: string): void {
  if (file) loading.modules.set(file, exports);
  for (const listing of listings.filter(({ isClient }) => isClient)) {
    for (const value of valuesAmong(exports)) {
      if (!listing.isClient!(value)) continue;
      noteInUse(listing);
      listing.load().adopt?.(value, exports);
    }
  }
}

const readers = (): ErrorReader[] => inUse().flatMap((listing) => listing.errors?.() ?? []);

export const explanationOf = (error: unknown): string => errors.explanationOf(error, readers());
export const explainError = (error: unknown): void => errors.explainError(error, readers());
export const isOrmError = (error: Pick<Error, 'name'>): boolean =>
  readers().some((reader) => reader.isOwn(error));
/** Every ORM is asked, since the error may be what has kept one from turning up. */
export const rewordError = (error: Error): string | undefined =>
  listings.map((listing) => listing.errors?.().reword?.(error)).find(Boolean);

export { makeTableHandle } from './tables/table';
