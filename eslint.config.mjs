import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

// Imports point inwards. Each folder lists the folders that it may import from.
const centre = ['support', 'scope'];
const language = [...centre, 'factory', 'strategy'];
const library = [...language, 'orm', 'derive', 'database', 'config', 'typing', 'api', 'setup'];
const allowed = {
  support: [],
  scope: ['support'],
  config: ['support'],
  factory: centre,
  strategy: language,
  database: centre,
  derive: [...language, 'database'],
  orm: [...language, 'derive', 'database', 'config'],
  typing: [...language, 'orm'],
  api: [...language, 'orm', 'typing'],
  setup: [...language, 'typing', 'api'],
  debug: library,
  lint: [...library, 'debug'],
  profile: library,
  project: [...library, 'debug', 'lint', 'profile'],
};
const folders = [...Object.keys(allowed), 'cli', 'environment', 'matchers'];

const importDirection = Object.entries(allowed).map(([folder, inner]) => {
  const outer = folders.filter((other) => other !== folder && !inner.includes(other));
  const patterns = [
    { regex: `^(\\.\\./)+(${outer.join('|')})(/|$)`, message: `${folder}/ lies inside it.` },
    { regex: '^(@jest/|jest(-|$)|vitest(/|$))', message: 'Only environment/ knows a runner.' },
  ];
  return {
    files: [`src/${folder}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
});

// Each ORM's folder under src/orm, with the packages that only it may import.
const ormPackages = {
  sequelize: ['sequelize', 'umzug'],
  prisma: ['prisma', '@prisma'],
  drizzle: ['drizzle-orm', 'drizzle-kit'],
  typeorm: ['typeorm'],
  tables: [],
};
const mayNameOrms = ['src/orm/orms.ts', 'src/support/sequelize-types.ts'];

/** `climb` matches the way from the files up to src/orm. Unlike an import rule, this sees `require` too. */
function keepOrmsApart(files, climb, own) {
  const others = Object.entries(ormPackages).filter(([folder]) => folder !== own);
  const places = others.flatMap(([folder, packages]) => [climb + folder, ...packages]);
  const name = `Literal[value=/^(${places.join('|')})(/|$)/]`.replace(/(?<!=)\/(?!\])/g, '\\u002F');
  const importers =
    'ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration, ImportExpression, TSImportType, ' +
    'CallExpression[callee.name="require"], CallExpression[callee.object.name="require"]';
  const message = 'Ask the interface, through src/orm/orms.ts.';
  const rule = ['error', { selector: `:matches(${importers}) > ${name}`, message }];
  return { files, ignores: mayNameOrms, rules: { 'no-restricted-syntax': rule } };
}

const ormFolders = [
  keepOrmsApart(['src/**', 'environment/**', 'matchers/**'], '.*/orm/'),
  keepOrmsApart(['src/orm/*.ts'], '[.]/'),
  keepOrmsApart(['src/orm/*/**'], '([.][.]/)+'),
  ...Object.keys(ormPackages).map((own) => keepOrmsApart([`src/orm/${own}/**`], '([.][.]/)+', own)),
];

const helpers = ['create', 'build', 'buildStubbed', 'attributesFor', 'paramsFor']
  .flatMap((name) => [name, `${name}List`, `${name}Pair`])
  .concat('findOrCreate', 'generate', 'generateList', 'given', 'givenOnce', 'useDefault')
  .concat('fixture', 'useRealTransactions', 'keepRowsBetweenTests', 'testDatabaseUrl')
  .concat('travelTo', 'travelBy', 'travelBack');

export default typescript.config(
  { ignores: ['dist', '**/node_modules', '**/coverage', '**/factory-jest.d.ts'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      '@typescript-eslint/no-require-imports': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
    },
  },
  {
    files: ['src/**', 'environment/**', 'matchers/**'],
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' },
  },
  {
    files: ['test/**', 'examples/**', 'bench/**'],
    languageOptions: {
      globals: {
        ...globals.jest,
        ...globals.vitest,
        ...Object.fromEntries(helpers.map((name) => [name, 'readonly'])),
      },
    },
    rules: { 'no-redeclare': ['error', { builtinGlobals: false }] },
  },
  importDirection,
  ormFolders,
  {
    files: ['src/database/**'],
    rules: {
      'no-restricted-syntax': [
        'error',
        ...['Identifier[name', 'Literal[raw', 'TemplateElement[value.raw'].map((node) => ({
          selector: `${node}=/sequelize|drizzle|typeorm|useMaster|testfunc|^'?uuid'?$/i]`,
          message: "database/ knows no ORM. Have the ORM's folder hand this in.",
        })),
      ],
    },
  },
);
