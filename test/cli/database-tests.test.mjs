// What is read from test files that are not run.
import { nodeEnvOfTests } from '../../environment/mocha/test-files';
import { databaseTests } from '../../src/cli/database-tests';
import { folder } from './folder.mjs';

test('tests that query the models come first, and helpers and tests with mocks not at all', () => {
  const files = {
    'http.js': "require('supertest'); it('a');",
    'constants.js': "require('../Database'); it('a');",
    'query.js': "const { Ship } = require('../models'); it('sails', () => Ship.create({}));",
    'helper.js': "require('../models').Ship.create();",
    'mocked.js': "jest.mock('../models'); require('../models'); it('a');",
    'button.js': "require('./button'); it('a');",
  };
  const { at, named } = folder(files);
  const found = databaseTests(Object.keys(files).map(at));
  expect(found.map(named)).toEqual(['query.js', 'constants.js', 'http.js']);
});

test('a test counts whose helper opens the database', () => {
  const { at, named } = folder({
    'user/a.test.ts': "import { context } from '../context.js'; it('a');",
    'context.ts': "import { Pool } from 'pg';",
  });
  expect(databaseTests([at('user/a.test.ts')]).map(named)).toEqual(['user/a.test.ts']);
});

test.each([
  ["require('../helper');", 'test/helper.js', 'test'],
  ["import { reset } from '../support';", 'test/support/index.ts', 'test'],
  ["import '../helper.js';", 'test/helper.ts', 'test'],
  ["require('../other');", 'test/helper.js', undefined],
])('Mocha: a lone file with %s beside %s gets the NODE_ENV %s', (line, helper, expected) => {
  const { root } = folder({ 'test/unit/a.js': line, [helper]: "process.env.NODE_ENV = 'test';" });
  expect(nodeEnvOfTests({ _: ['test/unit/a.js'] }, root)).toBe(expected);
});
