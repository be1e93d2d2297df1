import { compile, compilers, expectAnnounced } from './compile.mjs';
import { shop } from './shop.mjs';

let app;
beforeAll(async () => (app = await shop()));

// Each runner brings other settings, so that every compiler meets several.
const settings = (version) => ({
  'jest-types': {
    types: ['node', 'jest'],
    ...(version === '5' && { module: 'commonjs', moduleResolution: 'node10' }),
  },
  'jest-globals': {
    module: 'nodenext',
    exactOptionalPropertyTypes: true,
    noUncheckedIndexedAccess: true,
  },
  vitest: { module: 'preserve', moduleResolution: 'bundler', verbatimModuleSyntax: true },
});

describe.each(Object.keys(compilers))('TypeScript %s', (version) => {
  test.each(Object.entries(settings(version)))(
    'with %s, what is right compiles and each mistake gets its message',
    async (runner, options) => {
      const include = ['test/factories', 'test/cases', `test/${runner}`];
      const errors = await compile(app, version, include, options);
      expectAnnounced(errors, app, ['test/cases/invalid.ts', `test/${runner}/matchers.ts`]);
    },
  );
});
