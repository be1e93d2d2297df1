// Finds where a suite empties or rebuilds its database by hand, which the rollback makes needless.
import fs from 'node:fs';
import path from 'node:path';
import { isInside } from '../../project/root';
import { withoutComments } from '../../support/without-comments';
import { shown } from '../new-file';
import type { Suite } from '../runners/suite';
import { projectModules } from '../sources';

export interface Reset {
  file: string;
  line: number;
  text: string;
}

const SHOWN = 10;
const RESET = new RegExp(
  [
    /\.sync\(\s*\{[^}]*\bforce\s*:\s*true/,
    /\.(truncate|dropAllTables|dropAllSchemas)\(/,
    /\b(sequelize|db)\.drop\(/,
    /\.destroy\(\s*\{[^}]*\b(truncate\s*:\s*true|where\s*:\s*\{\s*\})/,
    /["'`]\s*(TRUNCATE\s|DROP\s+(TABLE|SCHEMA|DATABASE)\b)/,
    /["'`]\s*DELETE\s+FROM\s+[^\s;]+\s*;?\s*["'`]\s*[,)]/,
    // A database of its own for each file or worker. One with a random name gets no template.
    /\bprocess\.env\.\w*(DB|DATABASE|SQLITE)\w*\s*=(?!=)[^;\n]*?(\$\{|\+|[rR]andom|uuid|mkdtemp)/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'g',
);

/** In a test file, only a hook resets. The same call in a test is a part of that test. */
function isInHook(code: string, offset: number): boolean {
  const openings = code.slice(0, offset).match(/\b((before|after)(All|Each)?|it|test)(?=[.(])/g);
  return /^(before|after)/.test(openings?.at(-1) ?? 'before');
}

function resetsIn(file: string, isTest: boolean): Reset[] {
  const source = fs.readFileSync(file, 'utf8');
  const code = withoutComments(source);
  return [...code.matchAll(RESET)]
    .filter(({ index }) => !isTest || isInHook(code, index))
    .map(({ index }) => {
      const line = code.slice(0, index).split('\n').length;
      return { file, line, text: source.split('\n')[line - 1].trim() };
    });
}

/** Those of the setup files first, then of helpers, then of test files. */
export function findResets(root: string, suite: Suite): Reset[] {
  const modules = projectModules(root);
  const tests = modules.filter(suite.wouldRun);
  const helpers = modules.filter((file) =>
    /(^|[\\/])(tests?|spec|__tests__)[\\/]/.test(path.relative(root, file)),
  );
  const setup = [...suite.globalSetups, ...suite.setupFiles].filter(
    (file) => isInside(root, file) && !file.includes('node_modules'),
  );
  const support = [...setup, ...helpers].filter((file) => !tests.includes(file));
  return [...new Set([...support, ...tests])].flatMap((file) =>
    resetsIn(file, tests.includes(file)),
  );
}

export function describeResets(resets: Reset[]): string {
  const lines = resets
    .slice(0, SHOWN)
    .map(({ file, line, text }) => `  ${shown(file)}:${line}  ${text.slice(0, 70)}`);
  if (resets.length > SHOWN) lines.push(`  and ${resets.length - SHOWN} more`);
  return `Each worker now has its own database, and each test is rolled back. Where these lines are there\nto give tests a clean database, they can go:\n\n${lines.join('\n')}\n`;
}
