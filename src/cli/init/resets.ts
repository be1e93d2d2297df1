// Finds where a suite empties or rebuilds its database by hand, which the rollback makes needless.
import fs from 'node:fs';
import path from 'node:path';
import type { Node } from '@babel/types';
import { isInside } from '../../project/root';
import {
  callsIn,
  dottedName,
  nodesOf,
  readSource,
  textOf,
  type Call,
} from '../../support/syntax-tree';
import { adoptions } from '../adoptions';
import { shown } from '../new-file';
import type { Suite } from '../runners/suite';
import { projectModules } from '../sources';

export interface Reset {
  file: string;
  line: number;
  text: string;
}

const SHOWN = 10;
const EMPTYING_SQL =
  /^\s*(TRUNCATE\s|DROP\s+(TABLE|SCHEMA|DATABASE)\b|DELETE\s+FROM\s+[^\s;]+[\s;]*$)/;

/** The text of a string or a template, in which `x` stands for each part that is filled in. */
function sqlOf(node: Node | undefined): string {
  if (node?.type !== 'TemplateLiteral') return textOf(node) ?? '';
  return node.quasis.map(({ value }) => value.cooked).join('x');
}

const isResettingCall = (call: Call): boolean => adoptions().some((each) => each.isReset?.(call));

/** A database of its own for each file or worker. One with a random name gets no template. */
function namesOwnDatabase(node: Node): boolean {
  if (node.type !== 'AssignmentExpression') return false;
  if (!/^process\.env\.\w*(DB|DATABASE|SQLITE)/.test(dottedName(node.left))) return false;
  return nodesOf(node.right).some(
    (part) =>
      (part.type === 'TemplateLiteral' && part.expressions.length > 0) ||
      (part.type === 'BinaryExpression' && part.operator === '+') ||
      /random|uuid|mkdtemp/i.test(dottedName(part)),
  );
}

/** As `test(...)`, `it.only(...)` and `test.each(rows)(...)` do. */
function declaresTest({ name, node }: Call): boolean {
  const [table] = callsIn([node.callee]);
  return /^(it|test)(\.|$)/.test(table?.name ?? name);
}

function resetsIn(file: string, isTest: boolean): Reset[] {
  const nodes = nodesOf(readSource(file));
  const calls = callsIn(nodes);
  // In a test, the same call is a part of that test.
  const tests = isTest ? calls.filter(declaresTest) : [];
  const inTests = new Set(tests.flatMap(({ node }) => nodesOf(node)));
  // The rest of such a statement may be a condition.
  const continued = new Set<unknown>(
    nodes.map((node) => node.type === 'BinaryExpression' && node.left),
  );
  const isEmptyingSql = (node: Node): boolean =>
    EMPTYING_SQL.test(sqlOf(node)) && !(continued.has(node) && sqlOf(node).includes('DELETE'));
  const resetting = new Set<Node>(calls.filter(isResettingCall).map(({ node }) => node));
  const lines = fs.readFileSync(file, 'utf8').split(/\r\n?|[\n\u2028\u2029]/);
  const found = nodes
    .filter((node) => resetting.has(node) || isEmptyingSql(node) || namesOwnDatabase(node))
    .filter((node) => !inTests.has(node))
    .map(({ loc }) => loc!.start.line);
  return [...new Set(found)].map((line) => ({ file, line, text: lines[line - 1].trim() }));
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
  return `Each worker now has its own database, and each test is undone. Where these lines are there\nto give tests a clean database, they can go:\n\n${lines.join('\n')}\n`;
}
