import { clearInterval, setInterval } from 'node:timers';
import { FactoryError } from '../../support/factory-error';

export const NEVER_FINISHED =
  'Look for a promise that never settles, or a `process.exit`, in the setup files, the config, ' +
  'the models and the factories.';

/** Fails a loading that waits for ever. Seconds spent compiling block the timer, and do not count. */
export function withinLoadLimit<Result>(loading: Promise<Result>): Promise<Result> {
  const limit = Number(process.env.FACTORY_JEST_LOAD_LIMIT) || 60;
  return new Promise((resolve, reject) => {
    let waited = 0;
    const timer = setInterval(() => {
      if (++waited < limit) return;
      const allowMore = 'If it is only slow, set FACTORY_JEST_LOAD_LIMIT to more seconds.';
      reject(
        new FactoryError(`Loading did not finish in ${limit} s. ${NEVER_FINISHED} ${allowMore}`),
      );
    }, 1000).unref();
    loading.then(resolve, reject).finally(() => clearInterval(timer));
  });
}
