import { readSequelizerc } from '../../src/orm/sequelize/sequelizerc';
import { project } from '../support/project.mjs';

const body = "module.exports = { 'models-path': path.resolve('db', 'modèles') };";
const plain = `const path = require('path');\n${body}`;

test.each([
  ['as it usually is', plain],
  ['with a byte-order mark and CRLF', `\uFEFF${plain.replace('\n', '\r\n')}`],
  ['with a shebang and a last comment', `#!/usr/bin/env node\n${plain} // the end`],
  [
    'that registers a compiler',
    `require('ts-node').register();require('@babel/register');${plain}`,
  ],
  ['that loads dotenv', `require('dotenv').config();${plain}`],
  ['by way of the working folder', plain.replace("resolve('db'", "join(process.cwd(), 'db'")],
])('a .sequelizerc %s gives its folder', (_, source) => {
  const app = project('jest', { '.sequelizerc': source });
  expect(readSequelizerc(app.root)).toEqual({ 'models-path': app.at('db/modèles') });
});

test('a broken .sequelizerc is named', () => {
  const app = project('jest', { '.sequelizerc': 'module.exports = {' });
  expect(() => readSequelizerc(app.root)).toThrow(/\.sequelizerc cannot be read/);
});

test('the variables that it loads reach its folders, and not this process', () => {
  const app = project('jest', {
    'development.env': 'FJ_MODELS=shop',
    'load.js': "process.loadEnvFile('development.env');",
    '.sequelizerc':
      "require('./load'); console.log('loaded'); exports['models-path'] = process.env.FJ_MODELS;",
  });
  expect(readSequelizerc(app.root)).toEqual({ 'models-path': app.at('shop') });
  expect(process.env.FJ_MODELS).toBeUndefined();
});
