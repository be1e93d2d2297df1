// Vitest has no public record of its command line, and the preparing process needs it.
import type { Vitest } from 'vitest/node' with { 'resolution-mode': 'import' };
import { missingHook } from '../internals';

/** The options that bear on how a module loads. Those that choose or report tests stay behind. */
const LOADING = [
  ...['globals', 'injectCjsGlobals', 'dom', 'environment', 'environmentOptions', 'env', 'name'],
  ...['pool', 'execArgv', 'configLoader', 'experimental', 'server', 'deps', 'alias', 'css'],
  ...['setupFiles', 'snapshotSerializers', 'snapshotEnvironment', 'diff', 'expect', 'chaiConfig'],
  ...['fakeTimers', 'unstubEnvs', 'unstubGlobals', 'projects', 'runner'],
];

interface Privates {
  /** Vitest 4. */
  _cliOptions?: Record<string, unknown>;
  /** Vitest 5. */
  config: { cliOptions?: Record<string, unknown> };
}

/** Those options as text, for a message and for the cache's key. */
export function loadingOptions(vitest: Vitest): string {
  const { _cliOptions, config } = vitest as unknown as Privates;
  const options = config.cliOptions ?? _cliOptions;
  if (!options) throw missingHook('Vitest', 'it keeps no cliOptions');
  return JSON.stringify(
    Object.fromEntries(LOADING.map((name) => [name, options[name]])),
    (_key, value) => (value instanceof RegExp ? { regExp: [value.source, value.flags] } : value),
  );
}

export function parseOptions(text: string): object {
  return JSON.parse(text, (_key, value) =>
    value?.regExp ? new RegExp(value.regExp[0], value.regExp[1]) : value,
  );
}
