const strategies = ['create', 'build', 'buildStubbed', 'attributesFor', 'paramsFor'];

/** The exports of the package that are globals in every test file. */
export const helperNames: readonly string[] = [
  ...strategies.flatMap((name) => [name, `${name}List`, `${name}Pair`]),
  ...['findOrCreate', 'generate', 'generateList'],
  ...['given', 'givenOnce', 'useDefault', 'fixture', 'travelTo', 'useRealTransactions'],
];

/**
 * Defines the globals. Each loads the package when first read, so a test file that uses none pays
 * nothing. A global of the same name that the project sets, before or after, wins.
 */
export function installHelpers(load: () => Record<string, unknown>): void {
  for (const name of helperNames.filter((name) => !(name in globalThis))) {
    const set = (value: unknown): void =>
      void Object.defineProperty(globalThis, name, { value, configurable: true, writable: true });
    let helper: unknown;
    const get = (): unknown => (helper ??= load()[name]);
    Object.defineProperty(globalThis, name, { get, set, configurable: true });
  }
}
