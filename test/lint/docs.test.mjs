import { checkDocExamples } from '../support/doc-examples.mjs';
import { sampleApp } from '../support/sample-app.mjs';

test('the examples of lint run and compile', () =>
  checkDocExamples('docs/lint.md', { files: sampleApp }));
