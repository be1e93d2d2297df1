/** What a preparation depended on. Files and folders are named by absolute path. */
export interface Inputs {
  /** The project's files and folders that were read. */
  paths: string[];
  /** Installed packages' files and folders that were read. */
  installed: string[];
  /** Paths of which only the existence was asked. */
  tested: string[];
  /** Modules that were sought in vain, as their importers spell them: with or without an extension. */
  sought: string[];
  /** Environment variables that were read, by name. */
  variables: string[];
  /** The modules that copied `process.env` whole. What is read from a copy cannot be seen. */
  copiers: string[];
}

export const NO_INPUTS: Inputs = {
  paths: [],
  installed: [],
  tested: [],
  sought: [],
  variables: [],
  copiers: [],
};

export function unionOf(one: Inputs, other: Inputs): Inputs {
  const kinds = Object.keys(NO_INPUTS) as (keyof Inputs)[];
  const entries = kinds.map((kind) => [kind, [...new Set([...one[kind], ...other[kind]])]]);
  return Object.fromEntries(entries) as Inputs;
}

export function isInstalled(file: string): boolean {
  return /[\\/]node_modules([\\/]|$)/.test(file);
}

/** These differ from one shell or worker to the next and configure no database. */
export const VOLATILE =
  /^(_$|npm_|JEST_WORKER_ID$|VITEST_|FACTORY_JEST_(RUN|PREPARE|PROFILE|KEY|LINT|TRIAL)$|(OLD)?PWD$|INIT_CWD$|SHLVL$|PATH$|TERM|COLOR|(FORCE|NO)_COLOR$|COLUMNS$|LINES$)/;
