// Reads the project's JavaScript and TypeScript without running it.
import fs from 'node:fs';
import type { ParserPlugin } from '@babel/parser';
import type { CallExpression, Node, ObjectProperty, OptionalCallExpression } from '@babel/types';

export interface Call {
  /** The callee's dotted name. */
  name: string;
  args: Node[];
  node: CallExpression | OptionalCallExpression;
}

/** Loaded on use: a run with a warm cache parses nothing. */
const babel = (): typeof import('@babel/parser') => require('@babel/parser');

function pluginsFor(file: string): ParserPlugin[] {
  const proposals: ParserPlugin[] = [
    'decorators-legacy',
    'decoratorAutoAccessors',
    'deprecatedImportAssert',
    'exportDefaultFrom',
  ];
  // In a `.ts` file, `<Type>value` is a cast and no element.
  if (/\.[cm]?ts$/.test(file)) return ['typescript', ...proposals];
  return [file.endsWith('.tsx') ? 'typescript' : 'flow', 'jsx', ...proposals];
}

/** A module's program, or a JSON file's value. It gives nothing for a text that does not parse. */
export function parseSource(text: string, file: string): Node | undefined {
  const { parse, parseExpression } = babel();
  const options = { errorRecovery: true, attachComment: false };
  try {
    if (/\.jsonc?$/.test(file)) return parseExpression(text, options);
    return parse(text, {
      ...options,
      sourceType: 'unambiguous',
      allowAwaitOutsideFunction: true,
      createImportExpressions: false,
      plugins: pluginsFor(file),
    }).program;
  } catch {
    return undefined;
  }
}

export function readSource(file: string): Node | undefined {
  // The parser takes `#!` only as a text's very first characters.
  return parseSource(fs.readFileSync(file, 'utf8').replace(/^\uFEFF/, ''), file);
}

const isNode = (value: unknown): value is Node => typeof Object(value).type === 'string';

/** A node and all that lie within it, in the order of the source. */
export function nodesOf(root: Node | undefined): Node[] {
  const nodes = root ? [root] : [];
  for (const node of nodes) {
    for (const child of Object.values(node).flat()) if (isNode(child)) nodes.push(child);
  }
  return nodes.sort((one, other) => one.start! - other.start!);
}

/** The expression within `as`, `satisfies` and `!`. */
export function withoutTypes(node: Node): Node {
  const isCast = /^TS(As|Satisfies|NonNull)Expression$|^TSTypeAssertion$/.test(node.type);
  return isCast && 'expression' in node ? withoutTypes(node.expression as Node) : node;
}

/** `a.b.c` for that expression. A part that is no name is left empty: `open().sync` gives `.sync`. */
export function dottedName(start: Node | null | undefined): string {
  const parts: string[] = [];
  let node = start && withoutTypes(start);
  while (node?.type === 'MemberExpression' || node?.type === 'OptionalMemberExpression') {
    parts.push(node.computed ? (textOf(node.property) ?? '') : dottedName(node.property));
    node = withoutTypes(node.object);
  }
  if (node?.type === 'MetaProperty') parts.push(`${node.meta.name}.${node.property.name}`);
  else if (node?.type === 'Import') parts.push('import');
  else parts.push(node?.type === 'Identifier' ? node.name : '');
  return parts.reverse().join('.');
}

export function callsIn(nodes: Node[]): Call[] {
  return nodes.flatMap((node) =>
    node.type === 'CallExpression' || node.type === 'OptionalCallExpression'
      ? { name: dottedName(node.callee), args: node.arguments, node }
      : [],
  );
}

/** The value of a string, or of a template with nothing to fill in. */
export function textOf(node: Node | null | undefined): string | undefined {
  if (node?.type === 'StringLiteral') return node.value;
  const isPlain = node?.type === 'TemplateLiteral' && node.expressions.length === 0;
  return isPlain ? node.quasis[0].value.cooked : undefined;
}

export function isProperty(node: Node, key: string): node is ObjectProperty {
  if (node.type !== 'ObjectProperty') return false;
  return (textOf(node.key) ?? (node.computed ? undefined : dottedName(node.key))) === key;
}

/** What an object literal has at a key. Of several, the last counts, as it does when it runs. */
export function valueAt(object: Node | undefined, key: string): Node | undefined {
  if (object?.type !== 'ObjectExpression') return undefined;
  const property = object.properties.findLast((each) => isProperty(each, key));
  return property && withoutTypes(property.value);
}

export const isTrue = (node: Node | undefined): boolean =>
  node?.type === 'BooleanLiteral' && node.value;

/** What a module imports or requires, as it spells them. Imports of types alone are left out. */
export function importsOf(nodes: Node[]): string[] {
  const declared = nodes.map((node) => {
    if (node.type === 'TSExternalModuleReference') return node.expression;
    if (node.type === 'ImportDeclaration' && node.importKind === 'type') return undefined;
    return 'source' in node ? node.source : undefined;
  });
  const called = callsIn(nodes).filter(({ name }) => name === 'require' || name === 'import');
  return [...declared, ...called.map(({ args }) => args[0])].flatMap((node) => textOf(node) ?? []);
}
