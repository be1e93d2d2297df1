import { helperNames } from './helpers';

/**
 * An ESLint flat config that declares the helpers as globals.
 *
 * @example
 * // eslint.config.mjs
 * import factoryJest from 'factory-jest/eslint';
 * export default [{ ...factoryJest, files: ['test/**'] }];
 */
const config: { name: string; languageOptions: { globals: Record<string, 'readonly'> } } = {
  name: 'factory-jest',
  languageOptions: { globals: Object.fromEntries(helperNames.map((name) => [name, 'readonly'])) },
};

export = config;
