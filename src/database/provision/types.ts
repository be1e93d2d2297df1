export type Dialect = 'sqlite' | 'postgres' | 'mysql' | 'mariadb';

export type DatabaseMode = 'scratch' | 'configured';

/** Which project and which run a process belongs to. */
export interface Site {
  root: string;
  cacheDir: string;
  runId: string;
}

/** A database as the application's configuration names it. */
export interface Target {
  dialect: Dialect;
  /** `host:port`, or nothing for SQLite. */
  server: string;
  /** The database's name, its file's absolute path, or `:memory:`. */
  database: string;
}

export interface Template {
  target: Target;
  name: string;
  /** Changes when the template is damaged or tampered with. */
  stamp: string;
  /** For `schema: 'existing'`: the configured database's stamp when it was copied. */
  sourceStamp?: string;
  /** Sequelize spends a connection on finding this out, in each test file. */
  serverVersion?: string;
}

/** What the preparing process built. It holds no password. */
export interface TemplateRecord {
  templates: Template[];
}

/** How to reach a server without Sequelize. */
export interface Login {
  /** The configured database, as `beforeConnect` hooks left it. */
  database: string;
  /** Options for the driver. */
  options: { host?: string; port?: number; user?: string; password?: string } & Record<
    string,
    unknown
  >;
}

/** For each template on a server, by its name. */
export type Secrets = Record<string, { login: Login; driver: string }>;

/** The stand-in for one configured database in this realm. */
export interface Scratch {
  readonly dialect: Dialect;
  /** Whether the application asked for SQLite's `:memory:`. The copy is a file all the same. */
  readonly inMemory: boolean;
  /** Whether this is the configured database itself, under `database: 'configured'`. */
  readonly shared: boolean;
  /** Notes the committed state, and returns the step that puts it back. */
  preserve(): Promise<Restore>;
}

export type Restore = () => Promise<void>;

/** Notes and restores the committed state of one copy. */
export interface Keeper {
  note(): Promise<Restore>;
  close(): Promise<void>;
}

/** What a keeper may ask of the copy that it serves. */
export interface KeptCopy {
  name: string;
  /** The template, if the copy is still as it was cloned. */
  template: string | undefined;
  /** A name for another database, which goes when the run ends. */
  spareName(): string;
  /** Closes the application's connections. It opens new ones when it needs them. */
  disconnect(): Promise<void>;
}

/** A place that holds databases: a server, or for SQLite a folder. */
export interface Store {
  list(): Promise<string[]>;
  /** Makes an empty database, with the configured one's encoding and collation. */
  create(name: string): Promise<void>;
  clone(from: string, to: string): Promise<void>;
  drop(name: string): Promise<void>;
  /** Copies the configured database, and returns its stamp. */
  cloneConfigured(to: string): Promise<string>;
  stampConfigured(): Promise<string | undefined>;
  /** Adds what `sync()` needs and never makes itself. */
  prepareSync?(name: string, schemas: string[]): Promise<void>;
  /** Makes a finished template safe to clone. */
  seal?(name: string): Promise<void>;
  /** Gives nothing for a database that is gone. */
  stamp(name: string): Promise<string | undefined>;
  /** Whether something that we never saw has written to a clone. */
  isTouched?(name: string): boolean;
  /** Tells other machines, until `close`, that a run or a template is in use. */
  hold?(token: string): Promise<void>;
  isHeld?(token: string): Promise<boolean>;
  keeper(copy: KeptCopy): Keeper;
  close(): Promise<void>;
}

/** One instance's connections, once redirected. */
export interface Wiring {
  openStore(): Promise<Store>;
  /** Rejects, saying why, if the configured database cannot be reached. */
  checkLogin(): Promise<void>;
  secret?(): Promise<Secrets[string]>;
  /** Closes the connections. Tells whether one was still at work. */
  disconnect(): Promise<boolean>;
}
