export type DialectName = 'sqlite' | 'postgres' | 'mysql' | 'mariadb';

export type DatabaseMode = 'scratch' | 'configured';

/** Which project and which run a process belongs to. */
export interface Site {
  root: string;
  cacheDir: string;
  runId: string;
}

/** A database as the application's configuration names it. */
export interface Target {
  dialect: DialectName;
  /** `host:port`, or nothing for SQLite. */
  server: string;
  /** The database's name, its file's absolute path, or `:memory:`. */
  database: string;
  /** Tells one `:memory:` database from another. */
  instance?: string;
}

/** A client of a database, as the preparing process found it. */
export interface InstanceRecord {
  /** What it is constructed with. */
  settings: Target;
  /** What it logs in to, after its hooks, by the address at which that database was first seen. */
  target: Target;
  /** Set where no ORM redirects it, so that a test file gives no sign before it connects. */
  isOutside?: boolean;
}

export interface Template {
  target: Target;
  name: string;
  /** A database that copies are made of in its place, for the rest of one run. */
  startsFrom?: string;
  /** Changes when the template is damaged or tampered with. */
  stamp: string;
  /** The same for the file of its catalogue. */
  catalogueStamp?: string;
  /** The configured database's stamp, where that database was copied or compared with. */
  sourceStamp?: string;
  /** See `Store.stampInherited`. */
  inheritedStamp?: string;
  /** The database as its schema steps left it, on which the seed and the fixtures can be made again. */
  cachedSchema?: { name: string; stamp: string };
  /** An ORM spends a connection on finding this out, in each test file. */
  serverVersion?: string;
  /** See `Inheritance.shortfalls`. */
  shortfalls?: string[];
}

/** What the preparing process built. It holds no password. */
export interface TemplateRecord {
  templates: Template[];
  instances?: InstanceRecord[];
}

/** How to reach the configured database with the bare driver. */
export interface Login {
  /** The configured database, as `beforeConnect` hooks left it. */
  database: string;
  /** Where it was given as a URL: the options in that, such as `sslmode`, that hold for a copy too. */
  urlOptions?: [string, string][];
  /** Options for the driver. */
  options: { host?: string; port?: number; user?: string; password?: string } & Record<
    string,
    unknown
  >;
}

/** For each template on a server, by its name. */
export type Secrets = Record<
  string,
  {
    login: Login;
    driver: string;
    /** If the login lost options that are functions: the run that saw the template with them. */
    vouchedIn?: string;
  }
>;
