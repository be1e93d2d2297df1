function isInstalled(name: string): boolean {
  try {
    require.resolve(name, { paths: [__dirname, process.cwd()] });
    return true;
  } catch {
    return false;
  }
}

function typescriptTransformer(): string {
  if (isInstalled('ts-jest')) return require.resolve('./ts-jest-transformer');
  return isInstalled('@swc/jest') ? '@swc/jest' : 'babel-jest';
}

const preset = {
  testEnvironment: require.resolve('./environment'),
  runtime: require.resolve('./runtime'),
  globalSetup: require.resolve('./global-setup'),
  globalTeardown: require.resolve('./global-teardown'),
  setupFiles: [require.resolve('./sandbox/early')],
  setupFilesAfterEnv: [require.resolve('./setup')],
  // Jest tries the user's own patterns first. It finds its own babel-jest for the first pattern
  // that matches `a.js` and the first that matches `a.ts`.
  transform: {
    '\\.[cm]?tsx?$': typescriptTransformer(),
    '\\.[cm]?jsx?$': 'babel-jest',
  },
};

export = preset;
