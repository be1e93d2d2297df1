import { checkDocExamples } from '../support/doc-examples.mjs';

test('the examples of derived factories run and compile', () =>
  checkDocExamples('docs/derived-factories.md'));
