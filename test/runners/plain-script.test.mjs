import { project } from '../support/project.mjs';
import { factories, forRunner, sampleApp } from '../support/sample-app.mjs';

const script = `import fs from 'node:fs';
import { attributesFor, create, loadFactories, reloadFactories } from 'factory-jest';
import { sequelize, User } from './src/models.js';
(async () => {
  await loadFactories();
  await sequelize.sync();
  const post = await create('post');
  const [file] = fs.readdirSync('test').map((name) => 'test/' + name);
  fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace('A title', 'Edited'));
  await reloadFactories();
  console.log(JSON.stringify([post.title, post.author instanceof User, await User.count(), attributesFor('post').title]));
})();`;

test.each([
  ['CommonJS', 'jest', {}],
  ['ES modules', 'vitest', {}],
  [
    'TypeScript factories',
    'jest',
    { 'test/factories.js': null, 'test/factories.ts': factories.replace('(n)', '(n: number)') },
  ],
])('a script with no runner loads and reloads %s', async (_, style, files) => {
  const app = project(style, forRunner(style, { ...sampleApp, 'seed.js': script, ...files }));
  const run = await app.node(['seed.js']);
  expect(run.code, run.output).toBe(0);
  expect(JSON.parse(run.stdout)).toEqual(['A title', true, 1, 'Edited']);
  expect(app.exists('app.sqlite')).toBe(true);
});

test('`require` and `import` reach one registry, and load no runner', async () => {
  const app = project('jest', {
    'both.mjs': `import { createRequire } from 'node:module';
      import { attributesFor } from 'factory-jest';
      const require = createRequire(import.meta.url);
      require('factory-jest').defineFactory('point', { model: Object, attributes: { x: 1 } });
      const runners = Object.keys(require.cache).filter((file) => /node_modules.(@?jest|vitest|sequelize)/.test(file));
      console.log(JSON.stringify([attributesFor('point'), runners]));`,
  });
  expect(JSON.parse((await app.node(['both.mjs'])).stdout)).toEqual([{ x: 1 }, []]);
});
