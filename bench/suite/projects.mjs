// Writes the benchmark's application, and its suite in each of the ways to keep tests apart.
import fs from 'node:fs';
import path from 'node:path';
import { commonJs } from '../../test/support/sample-app.mjs';

const TABLES = 30;
const range = (count) => Array.from({ length: count }, (_, index) => index);

const models = (url) => `import { DataTypes, Sequelize } from 'sequelize';
export const sequelize = new Sequelize(${url ? `'${url}', {` : "{ dialect: 'sqlite',"} logging: false, pool: { max: 1 } });
const text = { type: DataTypes.STRING, allowNull: false };
export const User = sequelize.define('User', { name: text, email: { ...text, unique: true } });
export const Post = sequelize.define('Post', { title: text, body: DataTypes.TEXT });
Post.belongsTo(User, { as: 'author', foreignKey: { name: 'authorId', allowNull: false } });
for (let table = 2; table < ${TABLES}; table++) {
  sequelize.define('Thing' + table, { name: text, amount: DataTypes.INTEGER, note: DataTypes.TEXT }).belongsTo(User);
}
`;

// What a web application usually loads, and its tests with it.
const APPLICATION = `import axios from 'axios';
import express from 'express';
import helmet from 'helmet';
import joi from 'joi';
import jsonwebtoken from 'jsonwebtoken';
import winston from 'winston';
import { Post } from './models.js';
const log = winston.createLogger({ silent: true });
const client = axios.create({ timeout: 1000 });
const query = joi.object({ token: joi.string() });
export const app = express().use(helmet()).use(express.json());
app.get('/posts', async (request, response) => {
  log.info(jsonwebtoken.decode(joi.attempt(request.query, query).token), client.defaults);
  response.json(await Post.findAll());
});
`;
const WITH_APPLICATION = `import supertest from 'supertest';
import { app } from '../app.js';
supertest(app);
`;

const factories = (extra) => `import { association, defineFactory, sequence } from 'factory-jest';
import { Post, User } from '../models.js';
defineFactory('user', { model: User, attributes: { name: 'Ada', email: sequence((n) => n + '@example.com') } });
defineFactory('post', { model: Post, attributes: { title: 'A title', author: association('user') } });
${range(extra)
  .map((n) => `defineFactory('post${n}', { parent: 'post', traits: { long: { body: 'text' } } });`)
  .join('\n')}
`;

const BY_HAND = `const author = await User.create({ name: 'Ada', email: '1@example.com' });
  for (let post = 0; post < 3; post++) await Post.create({ title: 'A title', authorId: author.id });`;
const BY_FACTORY = `const author = await create('user');
  await createList('post', 3, { author });`;

// On a server the tables outlive a file, so its sync finds them there, as it would for a real team.
const CLOSE = 'afterAll(() => sequelize.close());';
const HOOKS = {
  ours: '',
  rollback: `beforeAll(() => sequelize.sync());
beforeEach(() => sequelize.query('BEGIN'));
afterEach(() => sequelize.query('ROLLBACK'));
${CLOSE}`,
  truncate: `beforeAll(() => sequelize.sync());
afterEach(() => sequelize.truncate({ cascade: true }));
${CLOSE}`,
  force: `beforeEach(() => sequelize.sync({ force: true }));
${CLOSE}`,
};

const databaseTests = (way) => `import { Post, User, sequelize } from '../models.js';
${HOOKS[way]}
${range(10)
  .map(
    (n) => `test('test ${n}', async () => {
  ${way === 'ours' ? BY_FACTORY : BY_HAND}
  expect(await Post.count()).toBe(3);
});`,
  )
  .join('\n')}
`;

const plainTests = () =>
  range(10)
    .map((n) => `test('test ${n}', () => expect(${n}).toBe(${n}));`)
    .join('\n');

function runnerConfig(runner, ours) {
  if (runner === 'jest') {
    return {
      'jest.config.js': `module.exports = { ${ours ? "preset: 'factory-jest'," : ''} testTimeout: 60000 };`,
    };
  }
  return {
    'vitest.config.mjs': `${ours ? "import { factoryJest } from 'factory-jest/vitest';" : ''}
export default { plugins: [${ours ? 'factoryJest()' : ''}], test: { globals: true, hookTimeout: 60000 } };`,
  };
}

/** `way` is a key of HOOKS. With `plain` the tests touch no database, and with `app` they load one. */
export function writeProject(root, { runner, way, url, files, plain, app, extraFactories = 0 }) {
  const convert = runner === 'jest' ? commonJs : (text) => text;
  const test = convert((app ? WITH_APPLICATION : '') + (plain ? plainTests() : databaseTests(way)));
  const texts = {
    'package.json': JSON.stringify({ type: runner === 'jest' ? 'commonjs' : 'module' }),
    ...runnerConfig(runner, way === 'ours'),
    'models.js': convert(models(url)),
    ...(app && { 'app.js': convert(APPLICATION) }),
    ...(way === 'ours' && { 'test/factories.js': convert(factories(extraFactories)) }),
    ...Object.fromEntries(range(files).map((n) => [`test/file-${n}.test.js`, test])),
  };
  fs.mkdirSync(path.join(root, 'test'), { recursive: true });
  for (const [file, text] of Object.entries(texts)) fs.writeFileSync(path.join(root, file), text);
}
