// The first setup file. Vitest runs it whatever became of our runner, so it is what stops a file
// that nothing protects. It imports nothing, since Vitest transforms it for each test file.
if (!(Symbol.for('factory-jest.vitest-runner') in globalThis)) {
  throw new Error(
    'factory-jest stopped, because Vitest is running this file without its runner, so nothing ' +
      'would be redirected or rolled back. Remove whatever else sets the `runner` option, and ' +
      'keep factoryJest() out of projects that run in a browser.',
  );
}

export {};
