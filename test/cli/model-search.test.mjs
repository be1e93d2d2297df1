// Which files are taken for models, and so which are ever run.
import { projectSources } from '../../src/cli/adoptions';
import { searchModels } from '../../src/orm/sequelize/adoption/models';
import { readSequelizerc } from '../../src/orm/sequelize/sequelizerc';
import { configuredModelFiles } from '../../src/project/survey';
import { folder } from './folder.mjs';

const instance = "module.exports = new Sequelize('sqlite::memory:');";
const model = "const sequelize = require('../db');\r\nmodule.exports = sequelize.define('A', {});";
const migration = "exports.up = (queries) => queries.createTable('a', { b: DataTypes.TEXT });";
const scripts = {
  'wipe.js': "require('./db').sync({ force: true });",
  'release.js': "throw new Error('was run'); // exports = sequelize.define(",
  'seed.js': 'async function seed() {\n  await User.create({});\n}\nexports.seed = seed;\nseed();',
  'ping.js': "const { sequelize } = require('./db');\nreport(sequelize);",
  'tool.js': `\uFEFF#!/usr/bin/env node\n${model}`,
  'serve.js': `${model}\napp.listen(80);`,
  'once.ts': "sequelize.define('B', {}); process.exit(); export {};",
};
const within = (prefix, files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${prefix}/${name}`, text]));

describe('`models`', () => {
  const loaded = (files, models) => {
    const { root, named } = folder(files);
    return configuredModelFiles(root, models).map(named);
  };

  test('as a folder is its models at any depth, and none of its scripts', () => {
    const files = within('data', {
      ...scripts,
      ...within('shop', scripts),
      'user.js': model,
      'by-helper.js': "module.exports = makeModel('B');",
      'links.js': 'User.hasMany(Post);',
      'shop/cart.ts': '@Table export class Cart extends Model {}',
      'shop/format.js': 'exports.price = String;',
      'shop/deep/index.js': instance,
      'shop/deep/a.js': model,
      'shop/cart.test.js': model,
      'migrations/1.js': model,
      'seeders/1.js': model,
    });
    expect(loaded(files, 'data')).toEqual(
      [
        'by-helper.js',
        'links.js',
        'user.js',
        'shop/cart.ts',
        'shop/deep/index.js',
        'shop/deep/a.js',
      ].map((name) => `data/${name}`),
    );
  });

  test("as the project's root is the models there, and not its index", () => {
    const files = { ...scripts, 'index.js': 'module.exports = start();', 'user.js': model };
    expect(loaded(files, '.')).toEqual(['user.js']);
  });

  test('goes by syntax, whatever texts and patterns hold', () => {
    const files = within('data/deep', {
      'quoted.js': `const hint = 'app.listen(80)', slash = /['/]/;\n${model}`,
      'generic.ts': 'export class A extends Model<{ id: 1 }> { id = <number>one; }',
      'prose.js': "export const help = 'call sequelize.define() first';",
      'broken.js': 'sequelize.define(',
    });
    expect(loaded(files, 'data')).toEqual(
      ['broken.js', 'generic.ts', 'quoted.js'].map((name) => `data/deep/${name}`),
    );
  });

  test('takes paths and globs, in their order', () => {
    const files = { 'z/db.js': instance, 'src/a/a.model.js': model, 'src/b.js': model };
    expect(loaded(files, ['z/db', 'src/**/*.model.js'])).toEqual(['z/db.js', 'src/a/a.model.js']);
    expect(() => loaded(files, 'src/*.entity.js')).toThrow('No file matches "src/*.entity.js"');
  });
});

test.each(["''", "'.'", "'./'", '__dirname', "'..'"])(
  '%s in .sequelizerc is no folder',
  (value) => {
    const rc = `module.exports = { 'models-path': ${value}, 'migrations-path': ${value} };`;
    expect(readSequelizerc(folder({ '.sequelizerc': rc }).root)).toEqual({});
  },
);

describe('init', () => {
  test.each([
    ['the usual place', { 'models/index.js': `${instance}${model}` }, ['default']],
    [
      'an index elsewhere',
      { 'app/models/index.js': instance, 'app/models/a.js': model },
      ['app/models/index.js', 'app/models/index.js,app/models/a.js'],
    ],
    [
      'a folder beside the instance',
      { 'lib/db.js': instance, 'lib/entities/x/a.js': model, 'lib/entities/b.js': model },
      ['lib/db.js', 'lib/db.js,lib/entities'],
    ],
    [
      'models among the features',
      {
        'src/db.js': instance,
        'src/a/a.model.js': model,
        'src/b/b.model.js': model,
        'src/associations.js': 'A.hasMany(B);',
        'src/widget.js': "export default customElements.define('a-b', class {});",
        'scripts/db.js': instance,
        'other/package.json': { name: 'other' },
        'other/db.js': instance,
      },
      ['src/db.js', 'src/db.js,src/**/*.model.js,src/associations.js'],
    ],
    ['nothing but scripts', { ...scripts, 'x.js': 'new Sequelize().drop();' }, ['default']],
    [
      'a NestJS application',
      {
        'src/main.ts': 'await NestFactory.create<Express>(Root);',
        'src/root.ts': '@Module({}) export class Root {}',
      },
      ['src/root.ts Root', 'default'],
    ],
  ])('tries, for %s', (_, files, expected) => {
    const { root, named } = folder(files);
    const said = (setting) =>
      setting
        ? (setting.paths?.map(named).join() ?? `${named(setting.file)} ${setting.name}`)
        : 'default';
    expect(searchModels(projectSources(root)).settings.map(said)).toEqual(expected);
  });

  test('takes the migrations nearest to the models', () => {
    const { root, at, named } = folder({
      'a/migrations/1.js': migration,
      'x/y/migrations/1.js': migration,
      'x/y/models/migrations/notes.js': '// up',
    });
    const folders = projectSources(root).migrationFolders([at('x/y/models/a.js')]);
    expect(folders.map(named)).toEqual(['x/y/migrations', 'a/migrations']);
  });
});
