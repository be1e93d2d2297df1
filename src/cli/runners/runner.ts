import type { StyledPackage } from '../language';
import type { PackageFacts } from '../package-facts';
import type { ScriptCall } from '../test-script';
import type { Suite } from './suite';

/** Where and how the project's runner is started. */
export interface Invocation {
  facts: PackageFacts;
  runner: Runner;
  /** The working folder. */
  folder: string;
  /** The config file, where the runner has to be told of it. */
  config: string | undefined;
  /** The command of the package's scripts that starts the runner so, if there is one. */
  script: ScriptCall | undefined;
}

/** A test, a hook or a file that failed. */
export interface Failure {
  name: string;
  message: string;
}

export interface Results {
  /** The number of tests that passed. */
  count: number;
  failures: Failure[];
}

/** All that the command knows of one test runner. */
export interface Runner {
  /** The name of its package, and of its program. */
  name: string;
  title: string;
  /** The one line, as messages quote it. */
  line: string;
  /** How to have it load `.env`, as an instruction to the user. */
  dotenvAdvice: string;
  /** Matches the names that its config files tend to have. */
  configName: RegExp;
  /** Matches the options that start its watch mode. */
  watchOption: RegExp;
  /** Set where it does not make NODE_ENV `test`. */
  leavesNodeEnv?: boolean;
  /** The config file that it would find in this very folder. */
  configIn(folder: string): string | undefined;
  /** Adds the one line, to a new config if `file` is none. Returns whether the line is there now. */
  configure(facts: StyledPackage, file: string | undefined): boolean;
  /** The same for a config with `projects`, which may extend it or have files of their own. */
  configureProjects?(facts: StyledPackage, file: string, invocation: Invocation): Promise<boolean>;
  /** Reads the config as the runner does, and gives the projects that use factory-jest. */
  suites(invocation: Invocation): Promise<Suite[]>;
  /** The test files that its script runs. None of them is loaded. */
  testFiles(invocation: Invocation): string[];
  /** The flags that Node needs to load the project. */
  nodeFlags(invocation: Invocation): string[];
  /** What the package's script gives it and its config does not: for the whole suite, or for any file. */
  scriptArguments?(invocation: Invocation, runsAll: boolean): string[];
  /** What follows the program's name when a user runs tests once. */
  subcommand: string[];
  /** The arguments that run the suite once, whatever the config says of watching. */
  once(args: string[]): string[];
  /** The options that run these files with no coverage, and write a JSON report. */
  someFiles(files: string[], report: string): string[];
  /** The options that give each test and hook this long. */
  timeLimit(ms: number): string[];
  resultsIn(report: unknown): Results;
  /** The text of a file with one test of a record, which `create` has made. */
  testSource(test: { title: string; create: string; suite: Suite; style: StyledPackage }): string;
  /** What to install before the project can load, if that can be told. */
  missingTool?(facts: StyledPackage): string | undefined;
}
