import { realmState } from './realm-state';

const slot = realmState<{ find?: () => string[] }>('module-mocks', () => ({}));

/** `find` gives the running test file's calls that mock a module, as written. */
export function noteModuleMocks(find: () => string[]): void {
  slot.find = find;
}

export function hasModuleMocks(): boolean {
  return (slot.find?.() ?? []).length > 0;
}

export function describeModuleMocks(): string {
  const calls = slot.find?.() ?? [];
  return calls.length > 1 ? `one of ${calls.join(', ')}` : (calls[0] ?? 'a module mock');
}

/** A sentence for the end of a message about a missing model, or `''` in a file that mocks nothing. */
export function suspectModuleMocks(): string {
  if (!hasModuleMocks()) return '';
  return (
    ` If the models are mocked, by ${describeModuleMocks()}, remove that mock or use a written ` +
    "factory's attributesFor() instead, which needs no model."
  );
}
