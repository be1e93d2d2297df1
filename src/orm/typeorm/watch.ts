// Sees each data source as it is made, and starts those of the project's databases.
import type { DataSource, DataSourceOptions } from 'typeorm';
import { hasDatabaseSettings } from '../../database/template/settings';
import { currentScope } from '../../scope/stack';
import { realmState } from '../../support/realm-state';
import { projectDatabaseAt, type KnownDatabase } from '../databases';
import { loading } from '../loading';
import { copyAt, useNamedDatabases } from '../named-databases';
import { projectRoot } from '../project-packages';
import { entriesOf, loadEntries } from './globs';
import { databaseOf, demandDatabaseOf } from './login';
import { timed, timeHooks } from './timing';

type Initialize = DataSource['initialize'];

export const sources = realmState('typeorm', () => ({
  /** Those that the project may have made as it loaded, and later ones once they are initialized. */
  unread: new Set<DataSource>(),
  /** Set once the models have been listed. */
  areListed: false,
  /** Those on the project's databases that the application has initialized, the newest first. */
  running: [] as DataSource[],
  starting: new WeakMap<DataSource, Promise<void>>(),
  /** Those that we have initialized, until the application does. */
  borrowed: new WeakSet<DataSource>(),
  /** TypeORM's own method, for each copy's prototype. */
  originals: new WeakMap<object, Initialize>(),
  /** What kept one from connecting while NestJS compiled. */
  failure: undefined as unknown,
}));

/** One with no entities serves to create databases, or to run plain SQL. */
export const hasEntities = (source: DataSource): boolean =>
  entriesOf(source, 'entities').length > 0;

export function projectDatabaseOf(source: DataSource): KnownDatabase | undefined {
  const named = databaseOf(source);
  return named && projectDatabaseAt(named.target);
}

export const declare = (source: DataSource): Promise<void> =>
  useNamedDatabases('TypeORM', [demandDatabaseOf(source)], projectRoot());

function originalOf(holder: object): Initialize {
  return sources.originals.get(holder) ?? originalOf(Object.getPrototypeOf(holder));
}

/** On MySQL, TypeORM looks for tables by their database's name, so it has to know the copy's. */
function nameCopy(source: DataSource): void {
  const copy = /^m/.test(source.options.type) && copyAt(databaseOf(source)!.target);
  if (copy) Object.defineProperty(source.driver, 'database', { get: () => copy.name(), set() {} });
}

/** Initializes it without the options that would change the schema. */
async function connect(source: DataSource, isForUs: boolean): Promise<void> {
  const { options } = source;
  // The template has its extensions, and a statement that may make one is slow to undo. And nobody
  // will destroy this pool, whose timers would keep the process alive.
  const quiet = { installExtensions: false, extra: { allowExitOnIdle: true, ...options.extra } };
  const more = isForUs && options.type === 'postgres' ? quiet : {};
  const changed = {
    ...{ ...options, dropSchema: false, migrationsRun: false, synchronize: false, ...more },
    entities: await loadEntries(entriesOf(source, 'entities')),
    subscribers: await loadEntries(entriesOf(source, 'subscribers')),
    migrations: await loadEntries(entriesOf(source, 'migrations')),
  } as DataSourceOptions;
  nameCopy(source);
  const { driver } = source;
  const setOptions = (given: DataSourceOptions): void =>
    [source, driver].forEach((holder) => Object.assign(holder, { options: given }));
  setOptions(changed);
  try {
    await originalOf(source).call(source);
  } finally {
    setOptions(options);
  }
  timeHooks(source);
}

/** Initializes it for a factory or a step of the template, unless the application has. */
export function borrow(source: DataSource): Promise<void> | undefined {
  const underWay = sources.starting.get(source);
  if (underWay || source.isInitialized) return underWay;
  sources.borrowed.add(source);
  return track(source, connect(source, true));
}

function track(source: DataSource, work: Promise<void>): Promise<void> {
  const tracked = work.finally(() => sources.starting.delete(source));
  sources.starting.set(source, tracked);
  return tracked;
}

/**
 * `dropSchema` is there to give a test an empty database. Where tests are undone it has one, and the
 * drop would only take the seed, the fixtures and the test's own records.
 */
async function applyOptions(source: DataSource): Promise<void> {
  const { dropSchema, migrationsRun, synchronize } = source.options;
  const scope = currentScope();
  const drops = scope ? scope.undoneWith !== scope : !hasDatabaseSettings();
  const run = (what: string, work: () => unknown): unknown =>
    timed('DataSource', `${what} option`, work);
  try {
    if (dropSchema && drops) await run('dropSchema', () => source.dropDatabase());
    else if (dropSchema) timed('DataSource', 'dropSchema option (left out)', () => {});
    if (migrationsRun) await run('migrationsRun', () => source.runMigrations());
    if (synchronize) await run('synchronize', () => source.synchronize());
  } catch (error) {
    await source.destroy();
    throw error;
  }
}

async function start(source: DataSource): Promise<void> {
  if (loading.findsDatabases) await declare(source);
  if (!source.isInitialized) await connect(source, loading.compilesNest);
  // The template is yet to be made, or no test will use this data source.
  if (!loading.findsDatabases && !loading.compilesNest) await applyOptions(source);
  // A provider may initialize a data source that it imports, and will again for the test's module.
  if (loading.compilesNest) sources.borrowed.add(source);
  sources.unread.add(source);
  sources.running = [source, ...sources.running.filter((other) => other.isInitialized)];
}

async function initialize(this: DataSource): Promise<DataSource> {
  const isOurs = loading.findsDatabases ? hasEntities(this) : projectDatabaseOf(this);
  if (!isOurs) return originalOf(this).call(this);
  const wasBorrowed = sources.borrowed.delete(this);
  const underWay = sources.starting.get(this);
  if (underWay) await underWay.catch(() => undefined);
  // For TypeORM's own error.
  if (!wasBorrowed && this.isInitialized) return originalOf(this).call(this);
  try {
    await track(this, start(this));
  } catch (error) {
    // NestJS would try again for half a minute.
    if (!loading.findsDatabases || !loading.compilesNest) throw error;
    sources.failure ??= error;
  }
  return this;
}

export function watchDataSources(prototype: DataSource): void {
  if (sources.originals.has(prototype)) return;
  sources.originals.set(prototype, prototype.initialize);
  prototype.initialize = initialize;
  // The constructor's call is the first. NestJS's `manualInitialization` makes no other.
  const { createEntityManager } = prototype;
  prototype.createEntityManager = function (this: DataSource, ...args) {
    if (!this.manager && (!sources.areListed || loading.compilesNest)) sources.unread.add(this);
    return createEntityManager.apply(this, args);
  };
}

/** For one that was made before its copy of TypeORM was watched, or in a bundle. */
export function adopt(source: DataSource): void {
  let prototype = Object.getPrototypeOf(source) as DataSource;
  while (!Object.hasOwn(prototype, 'buildMetadatas')) prototype = Object.getPrototypeOf(prototype);
  watchDataSources(prototype);
  sources.unread.add(source);
}
