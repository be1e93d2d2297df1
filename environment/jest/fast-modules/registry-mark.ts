// Jest evaluates this empty module once for each of its registries. Its exports therefore tell
// which registry is in force, across `jest.resetModules()` and `jest.isolateModules()`.
export {};
