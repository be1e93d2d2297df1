import type { Config } from '../../config/config';
import type { LoadedModule } from '../load-project';
import type { Survey } from '../survey';

export interface LoadedProject {
  root: string;
  config: Config;
  survey: Survey;
  /** What each test file loads, in order. */
  files: string[];
  /** Those files and all of the project's that they import. */
  modules: LoadedModule[];
  queriesWhileLoading: string[];
}
