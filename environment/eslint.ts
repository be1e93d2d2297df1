import { helperNames } from './helpers';

const name = 'factory-jest';
const languageOptions: { globals: Record<string, 'readonly'> } = {
  globals: Object.fromEntries(helperNames.map((helper) => [helper, 'readonly'])),
};

// Node offers an ES module only those names that are listed bare.
/**
 * An ESLint flat config that declares the helpers as globals.
 *
 * @example
 * // eslint.config.mjs
 * import factoryJest from 'factory-jest/eslint';
 * export default [{ ...factoryJest, files: ['test/**'] }];
 */
export = { name, languageOptions };
