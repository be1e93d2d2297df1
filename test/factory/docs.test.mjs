import fs from 'node:fs';
import { checkDocExamples, docExamples } from '../support/doc-examples.mjs';

const models = {
  'src/models.ts': fs.readFileSync(new URL('projects/blog-models.ts', import.meta.url), 'utf8'),
};
const [blog] = docExamples('docs/guide.md');
const prelude = "import { Post, PostTag, User } from '../src/models';";

test.each([
  ['guide', {}],
  ['migrating', {}],
  ['reference', { [blog.file]: blog.code }],
  ['types', { [blog.file]: blog.code }],
])('the examples of docs/%s.md run and compile', (page, factories) =>
  checkDocExamples(`docs/${page}.md`, { files: { ...models, ...factories }, prelude }),
);
