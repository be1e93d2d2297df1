import type { LintSettings } from '../../config/config';
import type { Site } from '../../database';
import type { LintReport } from '../../lint/report';
import type { Plan } from '../session';
import type { Survey } from '../survey';
import type { Inputs } from './inputs';

export interface Request {
  site: Site;
  /** Where the preparing process sends its messages. */
  address: string;
  /**
   * The JSON file whose `outcome` is the last one, when nothing that made its template has changed
   * since. It is larger than a variable may be.
   */
  previous?: string;
  /** For the command: lint with these settings on top of the config's, or not at all. */
  lint?: (LintSettings & { thorough: boolean }) | false;
  /** For the command: a module whose `job(project, argument)` runs once the project is loaded. */
  job?: { file: string; argument?: unknown; needsDatabase?: boolean };
}

export interface Outcome {
  plan: Plan;
  survey: Survey;
  globs: string | readonly string[] | undefined;
  inputs: Inputs;
  /** Those of `inputs` that made the template. */
  templateInputs: Inputs;
  types?: string;
  lint?: { report: LintReport; settings: LintSettings };
  secrets: unknown;
}

export interface JobResult {
  value: unknown;
  /** Of a job that needed the database. The next run uses its template. */
  outcome?: Outcome;
}

export type Message =
  | { kind: 'progress'; label: string }
  | { kind: 'failure'; text: string }
  | { kind: 'result'; value: unknown };

/** The variable that carries a `Request` into the preparing process. */
export const REQUEST_VARIABLE = 'FACTORY_JEST_PREPARE';
