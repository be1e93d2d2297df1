import { runners } from '../support/project.mjs';
import { blog } from './sample.mjs';

const file = `import { appendFileSync } from 'node:fs';
const noting = (name) => () => appendFileSync('made.txt', name + ' ');

givenOnce(noting('top'));
describe('wanted', () => {
  givenOnce(noting('wanted-once'));
  given(noting('wanted-each'));
  test('chosen', () => {});
  test('other', () => {});
  describe('inner', () => {
    givenOnce(noting('inner-once'));
    test('other', () => {});
  });
});
describe('unwanted', () => {
  givenOnce(noting('unwanted-once'));
  given(noting('unwanted-each'));
  test('other', () => {});
});
describe.skip('skipped', () => {
  givenOnce(noting('skipped-once'));
  test('chosen', () => {});
});
`;

test.each(runners)('%s makes nothing for the blocks that a filter skips', async (runner) => {
  const app = blog(runner, { 'test/filtered.test.js': file });
  const run = await app.run(['-t', 'chosen']);
  expect(run, run.output).toMatchObject({ code: 0, passed: 1, failed: 0 });
  expect(app.read('made.txt')).toBe('top wanted-once wanted-each ');
});
