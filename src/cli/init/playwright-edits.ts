// The two edits that a Playwright suite needs: around its config, and where it gets `test` from.
import type { Node } from '@babel/types';
import { dottedName, textOf } from '../../support/syntax-tree';
import { exportedBy, lineEnding, type ConfigFile } from './source-edit';

const [THEIRS, OURS] = ['@playwright/test', 'factory-jest/playwright'];
const MOVED = ['test', 'expect', 'mergeTests'];

/** A statement that takes names from Playwright: where it is, and the text of each name. */
interface Taking {
  statement: Node;
  from: Node;
  names: { name: string; text: string }[];
  write(names: string[], from: string): string;
}

function takingIn(statement: Node, source: string): Taking | undefined {
  const text = (node: Node): string => source.slice(node.start!, node.end!);
  const end = text(statement).endsWith(';') ? ';' : '';
  if (statement.type === 'ImportDeclaration' || statement.type === 'ExportNamedDeclaration') {
    const { source: from, specifiers } = statement;
    const isWhole = specifiers.some(({ type }) => type.includes('Namespace'));
    if (from?.value !== THEIRS || isWhole || /^\w+\s+type\s/.test(text(statement)))
      return undefined;
    const names = specifiers.map((each) =>
      each.type === 'ImportDefaultSpecifier'
        ? { name: 'test', text: text(each) === 'test' ? 'test' : `test as ${text(each)}` }
        : { name: text(each).split(/\s/)[0], text: text(each) },
    );
    const keyword = text(statement).slice(0, 6);
    const write: Taking['write'] = (list, name) =>
      `${keyword} { ${list.join(', ')} } from ${name}${end}`;
    return { statement, from, names, write };
  }
  if (statement.type !== 'VariableDeclaration' || statement.declarations.length > 1)
    return undefined;
  const [{ id, init }] = statement.declarations;
  const isRequire = init?.type === 'CallExpression' && dottedName(init.callee) === 'require';
  if (!isRequire || textOf(init.arguments[0]) !== THEIRS || id.type !== 'ObjectPattern')
    return undefined;
  return {
    statement,
    from: init.arguments[0],
    names: id.properties.map((each) => ({ name: text(each).split(/[\s:]/)[0], text: text(each) })),
    write: (list, name) => `${statement.kind} { ${list.join(', ')} } = require(${name})${end}`,
  };
}

/** Gives nothing for a module that does not take `test` or `mergeTests` from Playwright. */
export function withOurTest({ source, nodes }: ConfigFile): string | undefined {
  const takings = nodes
    .flatMap((node) => takingIn(node, source) ?? [])
    .filter(({ names }) => names.some(({ name }) => name === 'test' || name === 'mergeTests'))
    .sort((one, other) => other.statement.start! - one.statement.start!);
  if (takings.length === 0) return undefined;
  return takings.reduce((edited, { statement, from, names, write }) => {
    const theirs = source.slice(from.start!, from.end!);
    const texts = (isMoved: boolean): string[] =>
      names.filter(({ name }) => MOVED.includes(name) === isMoved).map(({ text }) => text);
    const kept = texts(false).length > 0 ? write(texts(false), theirs) + lineEnding(source) : '';
    const moved = write(texts(true), theirs.replace(THEIRS, OURS));
    return edited.slice(0, statement.start!) + kept + moved + edited.slice(statement.end!);
  }, source);
}

/** Gives nothing where it cannot be told what the config exports. */
export function withFactoryJest({ source, nodes }: ConfigFile): string | undefined {
  const exports = nodes.filter((node) => exportedBy(node).length > 0);
  if (exports.length !== 1) return undefined;
  const [{ start, end }] = exportedBy(exports[0]);
  const line =
    exports[0].type === 'AssignmentExpression'
      ? `const { factoryJest } = require('${OURS}');`
      : `import { factoryJest } from '${OURS}';`;
  // After a byte-order mark, comments such as `// @ts-check`, and 'use strict'.
  const top = nodes.find(({ type }) => !/Program|Directive/.test(type))!.start!;
  const wrapped = `factoryJest(${source.slice(start!, end!)})`;
  const head = source.slice(0, top) + line + lineEnding(source);
  return head + source.slice(top, start!) + wrapped + source.slice(end!);
}
