// The path logic as Windows runs it: `path.win32`, over a make-believe disk.
import { isTsJest } from '../../environment/jest/internals/ts-jest.ts';
import { pathPattern } from '../../environment/path-pattern.ts';
import { locationOf } from '../../src/factory/errors/call-site.ts';
import { InputTracker } from '../../src/project/prepare/input-tracker.ts';
import {
  findCacheRoot,
  findConfigFile,
  findProjectRoot,
  isInside,
} from '../../src/project/root.ts';
import { readSequelizerc } from '../../src/orm/sequelize/sequelizerc.ts';
import { findFactoryFiles, modelFilesAt, surveyProject } from '../../src/project/survey.ts';

const { root, at, disk, globSync } = vi.hoisted(() => {
  const root = 'C:\\Users\\Zoë\\my app (new)';
  const at = (file) => `${root}\\${file.replaceAll('/', '\\')}`;
  const files = {
    'package.json': '{}',
    'factory-jest.config.ts': '',
    '.sequelizerc': '{ "models-path": "db/tables" }',
    'node_modules/jest/index.js': '',
    'src/models/index.ts': '',
    'src/user.factory.ts': 'defineFactory',
    'packages/other/package.json': '{}',
    'packages/other/user.factory.ts': 'defineFactory',
    'test/factories/posts.ts': '',
  };
  const disk = new Map(Object.entries(files).map(([file, text]) => [at(file), text]));
  return { root, at, disk, globSync: vi.fn() };
});

vi.mock('node:path', async (original) => ({ default: (await original()).win32 }));
vi.mock('tinyglobby', () => ({ globSync, convertPathToPattern: (file) => file }));
vi.mock('node:module', () => ({}));
// The process that evaluates a .sequelizerc could not start in a folder that is make-believe.
vi.mock('node:child_process', () => ({
  spawnSync: (_node, _flags, { cwd, input }) => ({
    output: [null, null, '', cwd === root ? `{ "settings": ${input} }` : ''],
  }),
}));
vi.mock('node:fs', () => ({
  default: {
    existsSync: (file) => [...disk.keys()].some((known) => `${known}\\`.startsWith(`${file}\\`)),
    statSync: (file) => ({ isFile: () => disk.has(file) }),
    readFileSync: (file) => disk.get(file),
  },
}));

/** As the glob library gives it. */
const globbed = (file) => at(file).replaceAll('\\', '/');

test('finds the root, the config and the cache from a folder below', () => {
  expect(findProjectRoot(at('src/models'))).toBe(root);
  expect(findConfigFile(root)).toBe(at('factory-jest.config.ts'));
  expect(findCacheRoot(at('packages/other'))).toBe(at('node_modules/.cache/factory-jest'));
});

test.each([
  [at('src/a.ts'), true],
  [globbed('src/a.ts'), true],
  [at('src/a.ts').toLowerCase(), true],
  [`${root} 2\\a.ts`, false],
  [at('src/a.ts').replace('C:', 'D:'), false],
])('knows whether %s is inside the project', (file, inside) => {
  expect(isInside(root, file)).toBe(inside);
});

test("finds factories and models, and leaves out a nested package's", () => {
  globSync
    .mockReturnValueOnce([globbed('test/factories/posts.ts')])
    .mockReturnValueOnce(['src/user.factory.ts', 'packages/other/user.factory.ts'].map(globbed));
  expect(surveyProject(root)).toMatchObject({
    factoryFiles: [at('src/user.factory.ts'), at('test/factories/posts.ts')],
    modelPlaces: [at('src/models')],
  });
  expect(modelFilesAt(at('src/models'))).toEqual([at('src/models/index.ts')]);
  expect(readSequelizerc(root)).toEqual({ 'models-path': at('db/tables') });
});

test('takes a glob that is written with backslashes', () => {
  globSync.mockReturnValueOnce([]);
  findFactoryFiles(root, 'test\\factories\\*.ts');
  expect(globSync).toHaveBeenLastCalledWith(['test/factories/*.ts'], expect.anything());
});

test('notes a module once, however the runner spells it, and no dependency', () => {
  const tracker = new InputTracker();
  for (const file of [at('src/a.ts'), globbed('src/a.ts'), at('node_modules/jest/index.js')]) {
    tracker.noteModule(file);
  }
  expect(tracker.loadedModules()).toEqual([at('src/a.ts')]);
});

test('reads a place from a stack frame', () => {
  const stack = `Error\n    at Object.<anonymous> (${globbed('test/factories/posts.ts')}:7:21)`;
  expect(locationOf({ stack })).toEqual({ file: at('test/factories/posts.ts'), line: 7 });
});

test('tells the runners about paths in their own spelling', () => {
  expect(globbed('dist/a.js')).toMatch(new RegExp(pathPattern(at('dist'))));
  expect(isTsJest(at('node_modules/ts-jest/dist/index.js'))).toBe(true);
  expect(isTsJest(at('ts-jest/node_modules/babel-jest/build/index.js'))).toBe(false);
});
