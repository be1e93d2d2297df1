import { runners } from '../support/project.mjs';
import { forRunner } from '../support/sample-app.mjs';
import { blog, blogFiles } from './sample.mjs';

const files = {
  'test/fixtures.factory.js': `import { appendFileSync } from 'node:fs';
import { create, defineFixtures } from 'factory-jest';
defineFixtures({ post: () => (appendFileSync('made.txt', 'x'), create('post')) });
`,
  'test/post.test.js': `import { writeFileSync } from 'node:fs';
test('reads the fixture', async () => {
  const { title, hidden } = await fixture('post');
  writeFileSync('seen.json', JSON.stringify({ title, hidden, next: (await create('user')).name }));
});
`,
};

test.each(runners)('%s makes fixtures again only when their sources change', async (runner) => {
  const app = blog(runner, files);
  const edit = (name, from, to) =>
    app.write(forRunner(runner, { [name]: blogFiles[name].replace(from, to) }));
  const outcome = async () => {
    const run = await app.run();
    expect(run, run.output).toMatchObject({ code: 0, passed: 1 });
    return { made: app.read('made.txt').length, ...JSON.parse(app.read('seen.json')) };
  };

  const first = { made: 1, title: 'A title', hidden: false, next: 'User 2' };
  expect(await outcome()).toEqual(first);
  expect(await outcome()).toEqual(first);
  edit('test/factories.js', 'A title', 'Edited');
  expect(await outcome()).toEqual({ ...first, made: 2, title: 'Edited' });
  edit('models.js', 'defaultValue: false', 'defaultValue: true');
  expect(await outcome()).toEqual({ ...first, made: 3, title: 'Edited', hidden: true });
});

test.each(runners)('%s stops at a fixture that cannot be made, and names it', async (runner) => {
  const broken = files['test/fixtures.factory.js'].replace("'post')", "'post', { title: '' })");
  const run = await blog(runner, { ...files, 'test/fixtures.factory.js': broken }).run();
  expect(run, run.output).toMatchObject({ code: 1, passed: 0 });
  expect(run.output).toMatch(/Fixture "post" could not be made[^]*Validation len on title failed/);
  expect(run.output).toContain('fixtures.factory.js:3');
});
