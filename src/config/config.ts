import type { SequelizeOr } from '../support/sequelize-types';

/** What a step is given unless it says otherwise: Sequelize, or with no ORM the template's URL. */
type UsualClient = SequelizeOr<string>;

/** A step that is run once, into the template database. */
export type DatabaseStep<Client = UsualClient> = (client: Client) => unknown;

export interface Migrations {
  /** Their folder. */
  migrations: string;
  /** Whether `sync()` runs first, as in an application whose migrations expect it. */
  sync?: boolean;
}

export interface SqlFiles {
  /** Globs of files of SQL, such as migrations or a dump. Those of each glob run in order of name. */
  sql: string | readonly string[];
}

export interface Command {
  /** A command line of the project's, such as `knex migrate:latest`. It runs in the root. */
  command: string;
  /** Globs of the files that it reads. Without them it runs again at each run. */
  watch?: string | readonly string[];
}

export interface Seeders {
  /** The folder of sequelize-cli's seeders. */
  seeders: string;
}

export type SchemaStep<Client = UsualClient> =
  'sync' | Migrations | SqlFiles | Command | DatabaseStep<Client>;
export type SchemaSource<Client = UsualClient> =
  'existing' | SchemaStep<Client> | readonly SchemaStep<Client>[];
export type Seed<Client = UsualClient> = DatabaseStep<Client> | Seeders | Command;

/** URLs, or for SQLite paths. `undefined` lets a variable be given as it is, and stops the run. */
export type DatabaseUrls = string | undefined | readonly (string | undefined)[];

export interface TableSettings {
  /** Whether a row's keys are its columns' names in camel case. Default: `false`. */
  camelCase?: boolean;
}

export interface LintSettings {
  /** Also try each written trait, singly. Default: `true`. */
  traits?: boolean;
  /** What a piece of advice does to the run. Default: `'warn'`. */
  advice?: 'warn' | 'error' | 'off';
  /** Advise against one `create` that makes more rows than this. Default: 10. */
  maxRecords?: number;
  /** Lint these factories alone. */
  only?: readonly string[];
  /** Leave these factories out. */
  except?: readonly string[];
  /** The strategy to try. Default: `'create'`. */
  strategy?: string;
}

/** The contents of `factory-jest.config.*`. Paths and globs are relative to that file's folder. */
export interface Config<Client = UsualClient> {
  /** Globs of the factory files. */
  factories?: string | readonly string[];
  /**
   * Paths or globs of the modules that define the models. Or a function that sets the ORM up, or
   * that returns the root module of a NestJS application.
   */
  models?: string | readonly string[] | (() => unknown);
  /** A database that no ORM declares, several of them, or a function that gives either. */
  databaseUrl?: DatabaseUrls | (() => DatabaseUrls | Promise<DatabaseUrls>);
  /** How the factories of tables that have no model spell their rows. */
  tables?: TableSettings;
  /**
   * How the template database gets its tables. A list of steps runs in order. Default: what the ORM
   * makes, or with `databaseUrl` alone `'existing'`.
   */
  schema?: SchemaSource<Client>;
  /** Adds rows to the template. */
  seed?: Seed<Client>;
  /** `'configured'` is for a role that may not create databases. Default: `'scratch'`. */
  database?: 'scratch' | 'configured';
  /** Whether tests use real commits where they have to, or always. Default: `'auto'`. */
  isolation?: 'auto' | 'commit';
  /** `'file'` lets a file's tests see each other's rows. Default: `'test'`. */
  undo?: 'test' | 'file';
  /** `'keep'` lets the database's counters run on within a worker. Default: `'rewind'`. */
  databaseIds?: 'rewind' | 'keep';
  lint?: LintSettings | false;
  /** Whether written factories fill in the required values that they leave out. Default: `false`. */
  derive?: boolean;
  /** `'keep'` lets counters run on between tests. Default: `'rewind'`. */
  sequences?: 'rewind' | 'keep';
  /** Whether modules load from cached bytecode. Default: `true`. */
  fastLoading?: boolean;
  /** Whether Faker is seeded, so that a failure can be replayed. Default: `true`. */
  faker?: boolean;
  /** Whether a failed test shows its records and its last statements. Default: `true`. */
  explainFailures?: boolean;
  /** Path of the generated declarations, or `false` for none. */
  types?: string | false;
}

/**
 * Types the contents of `factory-jest.config.*`.
 *
 * @example
 * export default defineConfig({ schema: { migrations: 'db/migrations' } });
 */
export function defineConfig<Client = UsualClient>(config: Config<Client>): Config<Client> {
  return config;
}
