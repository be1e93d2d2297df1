// The one interface of an ORM. Redirecting, templates and undoing work below it, so an ORM only says
// where its databases are, how their tables are made, and what its models and records are.
import type { Config } from '../config/config';
import type { Target } from '../database/store/types';
import type { Copy } from '../database/template/copy';
import type { Session } from '../database/template/session';
import type { Model, Orm as Language } from '../factory/adapter';
import type { ModelTypes, TypeWriter } from './model-types';
import type { Tooling } from './tooling';
import type { Adoption } from './adoption';

/** What the project lends to the steps that build a template. */
export interface StepTools {
  readonly root: string;
  /** Imports a module of the project, as its tests would. */
  load(file: string): unknown;
  /** The template's URL, or on SQLite its path. */
  url(): Promise<string>;
  /** Runs statements on the template, in one session. */
  runSql(statements: readonly string[]): Promise<void>;
  /** Runs files of SQL in the order given, each in a session of its own that starts with `first`. */
  runSqlFiles(files: readonly string[], first?: readonly string[]): Promise<void>;
  onProgress?(done: number, total: number, label: string): void;
}

/** One database of the project, as the preparing process finds it in one ORM. */
export interface OrmDatabase {
  /** `declareDatabase` gives it for a login. The other ORMs on that database have the same. */
  readonly copy: Copy;
  /** What a `schema` or `seed` function is given. With none, it is given the template's URL. */
  readonly client?: unknown;
  /** Makes the client ready for such a function. */
  connect?(): Promise<void>;
  /** `schema` and `seed` are for the database that has the most. */
  readonly modelCount: number;
  /** Set where the ORM redirects its clients itself: what each of them is constructed with. */
  readonly settings?: readonly Target[];
  /** Makes the tables that the models describe, and leaves those that are there. */
  sync?(tools: StepTools): Promise<void>;
  /** Whether the ORM knows of migrations in the project. With no `schema` they replace `sync`. */
  readonly hasMigrations?: boolean;
  /** Runs the migrations of `schema: { migrations }`, or with no folder those that it knows of. */
  migrate?(tools: StepTools, folder?: string): Promise<void>;
  /** Runs the folder of `seed: { seeders }`. */
  runSeeders?(tools: StepTools, folder: string): Promise<void>;
  /**
   * Set where files of SQL and the catalogue's queries have to go through the ORM, whose hooks give
   * a session its search path and its rights. Otherwise a connection of our own takes them.
   */
  readonly session?: Session;
}

/** How to find the part of a NestJS application that makes an ORM's clients. */
export interface NestSigns {
  /** The name of the module that its `forRoot()` adds. */
  readonly coreModule: string;
  /** Completes "in which ... was found". */
  readonly description: string;
  /** `maker` is the provider's factory or class. */
  providesClient?(token: string, maker: unknown, isFactory: boolean): boolean;
}

export interface Orm extends Language {
  /** Is given the config before any model loads, in the preparing process and in a script. */
  configure?(config: Config, root: string): Promise<void>;
  /** All of its models, but those that an earlier ORM of the list has too. */
  models(): Model[];
  /** For `init`, where `models()` leaves out those whose table is missing: their names. */
  modelsWithoutTable?(): string[];
  /** For the generated declarations. Nothing for a model that is not its own. */
  typeText(model: Model, writer: TypeWriter): ModelTypes | undefined;
  /**
   * Asked once the project is loaded, and before anything is written. It rejects, saying what to do,
   * for a client whose database cannot be protected or undone.
   */
  databases(): Promise<OrmDatabase[]>;
  /**
   * Is given each value that its listing's `isClient` accepts, whenever `models` is loaded: in the
   * preparing process, in each test file that uses a factory, and in a script. Since connections are
   * redirected below the ORM, a client goes on working after a reset of the modules.
   */
  adopt?(client: unknown, exports: unknown): void;
  /**
   * Is called once `models` has loaded, in the preparing process and in a script. Gives any more
   * modules to load, there and in each test file.
   */
  afterModels?(root: string, loadedFiles: () => string[]): Promise<string[]>;
  /** Is given each export in a script, which may have made a client before anything watched for one. */
  findUnwatched?(value: unknown): void;
  /** Loads what only lint and `generate` need. */
  tooling?(): Tooling;
  /** The copy that one of its clients reaches. Nothing for any other value. */
  copyOf?(client: unknown): Copy | undefined;
  /** Where its own tools are told that the models are, as an absolute path. */
  modelsPlace?(root: string): string | undefined;
  /**
   * Call it before the `models` function, and what it returns after. The result of that tells whether
   * a test has since taken the models from the clients which the function made.
   */
  watchModels?(): () => () => boolean;
  readonly nest?: NestSigns;
}

export interface ErrorReader {
  isOwn(error: Pick<Error, 'name'>): boolean;
  /** For one of its own: the lines that belong under the message, such as the database's words. */
  reasons(error: Error): string;
  /** For any error: what to do, where the ORM has seen its cause. */
  fixFor?(error: Error): string | undefined;
  /** For an error that stops the project from loading: a text to show in its place. */
  reword?(error: Error): string | undefined;
}

/**
 * How to see an ORM's package load, for an ORM whose clients have to be seen as they are made. A
 * library is what that package exports. Jest calls all of this but `guard` outside its sandbox.
 */
export interface LoadingWatch<Library = unknown> {
  /** Whether a `require` of this name may give the library. It is asked of every one. */
  isPackage(name: string): boolean;
  /** Whether these exports are the library itself, and no mock of it. */
  isLibrary(exports: unknown): boolean;
  /** Throws, before it loads, for a package or a file of a version that is not supported. */
  checkPackage?(nameOrFile: string): void;
  /** Hears of copies that no `require` names, in the realm that `functions` is the `Function` of. */
  onLoaded?(functions: FunctionConstructor, listener: (library: Library) => void): void;
  /** The copies that Node had loaded before anyone listened. */
  loadedCopies?(cache: NodeJS.Require['cache']): Library[];
  /** Has `check` called before any client of this copy sends a statement. If it throws, none is sent. */
  beforeUse?(library: Library, check: () => void): void;
  /** Throws for a statement of a client that was made where it cannot be redirected. */
  refuseUnredirected?(): never;
  /** From now on, notes each client of this copy. It may be called again for the same. */
  watch(library: Library): void;
  /** Under a runner, and before `watch`: sees to it that those clients keep off their databases. */
  guard?(library: Library): void;
}

/** Runs the hooks of one type of one model. */
export type HookWatcher = (model: string, type: string, run: () => unknown) => unknown;

/** All that is loaded of an ORM in a project that lacks it. */
export interface OrmListing {
  /** For messages. */
  readonly title: string;
  /** The package that a script watches, and shares with the modules that it has to compile. */
  readonly packageName?: string;
  readonly loading?: LoadingWatch;
  /** Whether a value that `models` exports, or its function returns, is one of its clients. */
  isClient?(value: unknown): boolean;
  /** Whether a provider of a NestJS application may be one of its clients, or hold one. */
  isClientProvider?(token: string, maker: unknown): boolean;
  /** Those of its files that would hang on a faked `process.nextTick`. */
  readonly tickingFiles?: RegExp;
  /** Set where factories have to ask it although no client or library of it was seen. */
  readonly isAlwaysInUse?: boolean;
  errors?(): ErrorReader;
  /** For the profiler, before any of the project's code. */
  watchHooks?(around: HookWatcher): void;
  /** What `init` asks. Only the command loads it, so require it by its path. */
  adoption?(): Adoption;
  load(): Orm;
}
