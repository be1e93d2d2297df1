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

/** The end of a message about a model that a mock has replaced: the call, and the ways out. */
export function blameModuleMocks(): string {
  return (
    `The models are mocked in this test file, by ${describeModuleMocks()}. Remove that mock, or ` +
    "use a written factory's attributesFor() instead, which needs no model."
  );
}
