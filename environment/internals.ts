// What happens when something that the glue relies on inside a runner is not as it was.
import { FactoryError } from '../src/support/factory-error';

const SUPPORTED = {
  Jest: 'Jest 29.7 and 30, with jest-circus as the `testRunner`, which is the default',
  'ts-jest': 'ts-jest 29',
  Vitest: 'Vitest 4 and 5',
  Mocha: 'Mocha 10 to 12',
  runner: 'Jest 29.7 and 30 with jest-circus, Vitest 4 and 5, and Mocha 10 to 12',
};

export type Tool = keyof typeof SUPPORTED;

/** The error that stops a file or a run, which could otherwise pass unprotected, or hang. */
export function missingHook(tool: Tool, what: string): Error {
  return new FactoryError(
    `factory-jest stopped, because it has lost a hook into ${tool === 'runner' ? 'the runner' : tool}: ` +
      `${what}. It works with ${SUPPORTED[tool]}. Use one of those without whatever replaces or ` +
      'wraps that part of it, or update factory-jest.',
  );
}

/** Stops unless `owner` has a function under each of `names`. */
export function requireMethods(tool: Tool, label: string, owner: unknown, names: string[]): void {
  const missing = names.find((name) => typeof Reflect.get(Object(owner), name) !== 'function');
  if (missing) throw missingHook(tool, `${label} has no ${missing}()`);
}
