import { FactoryError } from '../support/factory-error';
import { didYouMean } from '../support/suggest';
import type { Config, LintSettings } from './config';

export class ConfigError extends FactoryError {}

type Rule = [accepts: (value: unknown) => boolean, expected: string];

const isText = (value: unknown): boolean => typeof value === 'string' && value !== '';
const isTexts = (value: unknown): boolean => Array.isArray(value) && value.every(isText);
const isFunction = (value: unknown): boolean => typeof value === 'function';
const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const isGlobs = (value: unknown): boolean => [value].flat().length > 0 && isTexts([value].flat());
const isBoolean = (value: unknown): boolean => typeof value === 'boolean';

/** Whether it is an object with no other keys than these. It must have the first. */
function hasShape(value: unknown, shape: Record<string, Rule[0]>): boolean {
  if (!isObject(value) || value[Object.keys(shape)[0]] === undefined) return false;
  return Object.entries(value).every(
    ([key, given]) => Object.hasOwn(shape, key) && (given === undefined || shape[key](given)),
  );
}

const isCommand = (value: unknown): boolean => hasShape(value, { command: isText, watch: isGlobs });

function isSchemaStep(value: unknown): boolean {
  return (
    value === 'sync' ||
    isFunction(value) ||
    hasShape(value, { migrations: isText, sync: isBoolean }) ||
    hasShape(value, { sql: isGlobs }) ||
    isCommand(value)
  );
}

const oneOf = (...values: unknown[]): Rule => [
  (value) => values.includes(value),
  values.map((value) => JSON.stringify(value)).join(' or '),
];

const rules: Record<keyof Config, Rule> = {
  factories: [(value) => isText(value) || isTexts(value), 'a glob or an array of globs'],
  models: [
    (value) => isText(value) || isTexts(value) || isFunction(value),
    "a module's path or a function, or an array of paths and globs",
  ],
  // Its value may hold a password, so it is checked where it is read, and never printed.
  databaseUrl: [() => true, ''],
  tables: [isObject, 'an object'],
  schema: [
    (value) =>
      value === 'existing' || ([value].flat().length > 0 && [value].flat().every(isSchemaStep)),
    `"sync", "existing", { migrations: "folder" }, { sql: "glob" }, ` +
      `{ command: "line", watch: "glob" }, a function or a list of steps`,
  ],
  seed: [
    (value) => isFunction(value) || hasShape(value, { seeders: isText }) || isCommand(value),
    'a function, { seeders: "folder" } or { command: "line", watch: "glob" }',
  ],
  database: oneOf('scratch', 'configured'),
  isolation: oneOf('auto', 'commit'),
  undo: oneOf('test', 'file'),
  databaseIds: oneOf('rewind', 'keep'),
  lint: [(value) => value === false || isObject(value), 'an object or false'],
  derive: oneOf(true, false),
  sequences: oneOf('rewind', 'keep'),
  fastLoading: oneOf(true, false),
  faker: oneOf(true, false),
  explainFailures: oneOf(true, false),
  types: [
    (value) => value === false || (typeof value === 'string' && value.endsWith('.d.ts')),
    'a path that ends in .d.ts, or false',
  ],
};

const lintRules: Record<keyof LintSettings, Rule> = {
  traits: oneOf(true, false),
  advice: oneOf('warn', 'error', 'off'),
  maxRecords: [(value) => typeof value === 'number' && value >= 1, 'a number, 1 or more'],
  only: [isTexts, 'an array of factory names'],
  except: [isTexts, 'an array of factory names'],
  strategy: [isText, "a strategy's name"],
};

function check(given: object, known: Record<string, Rule>, file: string, prefix = ''): void {
  const names = Object.keys(known);
  for (const [key, value] of Object.entries(given)) {
    if (!names.includes(key)) {
      throw new ConfigError(
        `${file} has an unknown key "${prefix}${key}".${didYouMean(key, names)}\n` +
          `  keys  ${names.join(', ')}`,
      );
    }
    const [accepts, expected] = known[key];
    if (value !== undefined && !accepts(value)) {
      const actual = isFunction(value) ? 'a function' : JSON.stringify(value);
      throw new ConfigError(`In ${file}, "${prefix}${key}" must be ${expected}, not ${actual}.`);
    }
  }
}

/** Checks what a config file exports. */
export function validateConfig(exported: unknown, file: string): Config {
  const config = isObject(exported) && 'default' in exported ? exported.default : exported;
  if (!isObject(config)) {
    throw new ConfigError(`${file} must export an object: \`export default defineConfig({})\`.`);
  }
  check(config, rules, file);
  if (isObject(config.lint)) check(config.lint, lintRules, file, 'lint.');
  if (isObject(config.tables))
    check(config.tables, { camelCase: oneOf(true, false) }, file, 'tables.');
  return config;
}
