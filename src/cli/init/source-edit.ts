// Edits a runner's config. The parser says where, and text is only inserted: a printer would lose
// the file's byte-order mark, line endings and layout.
import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import type { ArrayExpression, Node, ObjectExpression } from '@babel/types';
import {
  dottedName,
  isProperty,
  nodesOf,
  parseSource,
  valueAt,
  withoutTypes,
} from '../../support/syntax-tree';
import { editFile } from '../new-file';

export interface ConfigFile {
  source: string;
  isJson: boolean;
  /** All of its syntax, or that of the runner's key in a package.json. */
  nodes: Node[];
  /** The settings, if the file spells them out as one object. */
  settings: ObjectExpression | undefined;
  /** It keeps every byte that the edit left alone, in any code page. */
  save(edited: string): void;
}

/** With none or several, an edit would be a guess. */
const only = <Item>(items: Item[]): Item | undefined => (items.length === 1 ? items[0] : undefined);

export function exportedBy(node: Node): Node[] {
  if (node.type === 'ExportDefaultDeclaration') return [node.declaration];
  if (node.type === 'TSExportAssignment') return [node.expression];
  const assigns =
    node.type === 'AssignmentExpression' && dottedName(node.left) === 'module.exports';
  return assigns ? [node.right] : [];
}

/** The calls that keep the settings of their last argument. */
const WRAPPERS = ['defineConfig', 'defineProject', 'mergeConfig'];

/** What an expression comes to, through variables, wrappers and functions that return in one place. */
function valueOf(written: Node | null | undefined, nodes: Node[]): Node | undefined {
  const node = written ? withoutTypes(written) : undefined;
  switch (node?.type) {
    case 'Identifier': {
      const variables = nodes.filter((each) => each.type === 'VariableDeclarator');
      const variable = only(variables.filter(({ id }) => dottedName(id) === node.name));
      return (
        variable &&
        valueOf(
          variable.init,
          nodes.filter((each) => each !== variable),
        )
      );
    }
    case 'CallExpression':
      return WRAPPERS.includes(dottedName(node.callee))
        ? valueOf(node.arguments.at(-1), nodes)
        : node;
    case 'ArrowFunctionExpression':
    case 'FunctionExpression':
      return valueOf(node.body, nodes);
    case 'BlockStatement':
      return valueOf(
        only(nodesOf(node).filter((each) => each.type === 'ReturnStatement'))?.argument,
        nodes,
      );
    default:
      return node;
  }
}

export function readConfig(file: string, runner: string): ConfigFile {
  const bytes = fs.readFileSync(file);
  const encoding = isUtf8(bytes) ? 'utf8' : 'latin1';
  const source = bytes.toString(encoding);
  const isJson = /\.jsonc?$/.test(file);
  const tree = parseSource(source, file);
  const own = path.basename(file) === 'package.json' ? valueAt(tree, runner) : tree;
  const nodes = nodesOf(own);
  const value = isJson ? own : valueOf(only(nodes.flatMap(exportedBy)), nodes);
  return {
    source,
    isJson,
    nodes,
    settings: value?.type === 'ObjectExpression' ? value : undefined,
    save: (edited) => editFile(file, Buffer.from(edited, encoding)),
  };
}

/** Jest gives its projects none of the settings that stand beside them. */
export function listsProjects({ nodes }: ConfigFile): boolean {
  return nodes.some((node) => isProperty(node, 'projects'));
}

/** A spread may bring any key. */
export function hasSpread({ properties }: ObjectExpression): boolean {
  return properties.some(({ type }) => type === 'SpreadElement');
}

export function lineEnding(source: string): string {
  return source.includes('\r\n') ? '\r\n' : '\n';
}

/** Adds a first entry to an object or an array, in the layout of the others. */
export function insertEntry(
  { source, isJson }: ConfigFile,
  into: ObjectExpression | ArrayExpression,
  entry: string,
): string {
  const isObject = into.type === 'ObjectExpression';
  const [start, end] = [into.start! + 1, into.end! - 1];
  const [before, inside] = [source.slice(0, start), source.slice(start, end)];
  if (inside.trim() === '') return before + (isObject ? ` ${entry} ` : entry) + source.slice(end);

  const space = inside.slice(0, -inside.trimStart().length);
  const indent = /\n([ \t]*)$/.exec(space)?.[1];
  // JSON takes comments here, but no comma after the last entry.
  const isLast = (isObject ? into.properties : into.elements).length === 0;
  const comma = isJson && isLast ? '' : ',';
  const added =
    indent === undefined
      ? `${space}${entry}${comma}${space ? '' : ' '}`
      : `${lineEnding(source)}${indent}${entry}${comma}`;
  return before + added + source.slice(start);
}
