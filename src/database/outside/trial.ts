// `init` has to run code that it does not know yet. In such a trial any database may prove to be the
// project's, so only those that are known can be written to, and a login to another is reported.
import { fs } from '../builtins';
import type { Target } from '../store/types';
import { real } from '../work/real-timers';

/** Names the file that takes the logins, one a line. */
export const TRIAL_VARIABLE = 'FACTORY_JEST_TRIAL';

export const isTrial = (): boolean => Boolean(real.process.env[TRIAL_VARIABLE]);

export function noteOtherLogin(target: Target): void {
  const file = real.process.env[TRIAL_VARIABLE];
  if (file) fs.appendFileSync(file, `${JSON.stringify(target)}\n`);
}
