// What `init` asks of an ORM. An answer is only a guess from the project's files, none of which it
// runs: `init` tries each in turn, and keeps the first that works. All paths are absolute.
import type { Config, DatabaseStep, SchemaStep, Seed } from '../config/config';
import type { Call } from '../support/syntax-tree';

/** The project's files. None is a dependency's, another package's or a build's. */
export interface ProjectSources {
  readonly root: string;
  /** The application's modules, with no tests. */
  readonly modules: readonly string[];
  /** Those of them that may be loaded to find models: none is a script, a migration or a seed. */
  readonly loadable: readonly string[];
  /** The usual places for models that exist, which load with no `models`. */
  readonly modelPlaces: readonly string[];
  /** Those of the packages of its workspace that it depends on. */
  linked(): ProjectSources[];
  files(glob: string): string[];
  /** Whether a module imports one of these packages, or a path within one. */
  imports(file: string, packages: readonly string[]): boolean;
  /** Whether its package.json, or that of its workspace, lists the package. */
  declares(packageName: string): boolean;
  /** Nothing if the package is not installed. */
  majorVersionOf(packageName: string): number | undefined;
  /** The folders of modules with an `up`, nearest to these files first. */
  migrationFolders(near: readonly string[]): string[];
  /** The root module of a NestJS application, as a value for `models`. */
  nestModule(): ModelsSetting;
  /** A path as the user would type it. */
  shown(file: string): string;
}

/** A value for `models`: paths and globs, a function to call, or a NestJS module. None is the default. */
export type ModelsSetting =
  { paths: string[] } | { file: string; name?: string; is: 'function' | 'nest module' } | undefined;

export interface ModelSearch {
  /** The settings that are worth a try, the likeliest first. */
  settings: ModelsSetting[];
  /** The files that define models. The search goes on until a setting has loaded them all. */
  definers: string[];
  /** What to add to the error if no setting gives a model. */
  advice?: string;
}

export interface SchemaSource {
  /** The config's `schema`. With no step it is left out, and the ORM does as it would. */
  steps: Exclude<SchemaStep | 'existing', DatabaseStep>[];
  /** How it reads after "The tables will come from". */
  words: string;
}

export interface SeedSource {
  seed: Exclude<Seed, DatabaseStep>;
  /** How it reads after "The rows will come from". */
  words: string;
  /** The word of a command line that runs it. If the test script has that, it is taken untried. */
  argument: string;
}

/** What is known once the models are found. */
export interface SchemaSigns {
  /** The files that define them. */
  models: string[];
  /** Dumps of the database, which migrations may follow. */
  dumps: string[];
  /** The sources that serve any ORM: other tools, the package's scripts and files of SQL. */
  others: SchemaSource[];
  /** The runner's global setups, and the helpers of the tests that those import. */
  globalSetup: string[];
}

/** For the tables: how to find a database that no ORM declares. */
export interface ClientSearch {
  /** The modules that make a client or hold its settings, the likeliest first. */
  modules(project: ProjectSources): string[];
  /** Is given each of their exports. It has one that is a client log in, and write nothing. */
  logIn(value: unknown): Promise<unknown>;
  /** The config's `tables`, where the project's clients rename columns. */
  tables(project: ProjectSources): Config['tables'];
}

export interface Adoption {
  /** A project that declares or imports one of these may use the ORM. */
  readonly packages: readonly string[];
  /** Its programs that connect from Node, and so are redirected. A script of only such may be tried. */
  readonly programs?: readonly string[];
  searchModels?(project: ProjectSources): ModelSearch;
  /** In place of that, where there are no models. */
  readonly clients?: ClientSearch;
  /** Whether an export is a function that makes its client. It is called if the modules give no model. */
  makesClient?(value: unknown): boolean;
  /** All that is worth a try, the likeliest first. A copy of the configured database comes after them. */
  schemaSources(project: ProjectSources, signs: SchemaSigns): SchemaSource[];
  /** Asked whichever ORM the project has: the sources that become `others`. */
  toolSources?(project: ProjectSources, models: string[]): SchemaSource[];
  seedSources?(project: ProjectSources): SeedSource[];
  /** Whether a call in a test's setup empties or rebuilds the database. */
  isReset?(call: Call): boolean;
}
