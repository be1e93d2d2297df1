import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { project } from '../support/project.mjs';
import { forRunner } from '../support/sample-app.mjs';

/** The files of a folder, by their paths under `prefix`. */
export function filesIn(folder, prefix = '') {
  const names = fs.readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.js'));
  return Object.fromEntries(
    names.map((name) => [
      prefix + name.replaceAll('\\', '/'),
      fs.readFileSync(fileURLToPath(new URL(name, folder)), 'utf8'),
    ]),
  );
}

export const blogFiles = filesIn(new URL('projects/blog/', import.meta.url));

/** How many tests projects/behaviour and ../matchers/projects/cases have together. */
export const SHARED_TESTS = 148;

/** The sample application with these test files. */
export function blog(runner, files) {
  return project(runner, forRunner(runner, { ...blogFiles, ...files }));
}

/** `file:line` of the line that ends in `// marker`. */
export function markedLine(files, marker) {
  for (const [name, text] of Object.entries(files)) {
    const index = text.split(/\r?\n/).findIndex((line) => line.endsWith(`// ${marker}`));
    if (index >= 0) return `${name.split('/').at(-1)}:${index + 1}:`;
  }
  throw new Error(`No line is marked "${marker}".`);
}

/** The first frame of a printed failure that is in the project's own files. */
export function firstFrame(failure) {
  return failure
    .split('\n')
    .find((line) => /^\s+at .*\.js:\d/.test(line) && !/node_modules/.test(line));
}
