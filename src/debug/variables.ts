// The environment variables that help with a failed test.
import { FactoryError } from '../support/factory-error';

export function isOn(name: 'FACTORY_JEST_LOG' | 'FACTORY_JEST_KEEP'): boolean {
  return !/^(0|false|no|off|)$/i.test(process.env[name] ?? '');
}

/** The seed to replay, if one was asked for. */
export function askedSeed(): string | undefined {
  const seed = process.env.FACTORY_JEST_SEED?.trim();
  if (!seed || /^\d+$/.test(seed)) return seed || undefined;
  throw new FactoryError(
    `FACTORY_JEST_SEED must be the whole number that a failed test printed, not "${seed}".`,
  );
}

export function replayLine(seed: string): string {
  return `Replay Faker's values with FACTORY_JEST_SEED=${seed}`;
}
