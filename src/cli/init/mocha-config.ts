import fs from 'node:fs';
import path from 'node:path';
import { isMap, isScalar, isSeq, parseDocument } from 'yaml';
import { textOf, valueAt } from '../../support/syntax-tree';
import type { StyledPackage } from '../language';
import { shown, writeNewFile } from '../new-file';
import { readPackage } from '../package-facts';
import { hasSpread, insertEntry, lineEnding, readConfig, type ConfigFile } from './source-edit';

export const ENTRY = 'factory-jest/mocha';
/** In the order in which Mocha looks for them. */
const EXTENSIONS = ['cjs', 'js', 'mjs', 'yaml', 'yml', 'jsonc', 'json'];

export function mochaConfigIn(folder: string): string | undefined {
  const file = EXTENSIONS.map((each) => path.join(folder, `.mocharc.${each}`)).find(fs.existsSync);
  const manifest = path.join(folder, 'package.json');
  return file ?? (fs.existsSync(manifest) && readPackage(folder).json.mocha ? manifest : undefined);
}

function replaced(source: string, start: number, end: number, text: string): string {
  return source.slice(0, start) + text + source.slice(end);
}

/** Each of these gives the source with the line in it, or nothing where an edit would be a guess. */
function inYaml({ source }: ConfigFile): string | undefined {
  const newLine = lineEnding(source);
  // Mocha's reader takes a lone CR for the end of a line too.
  const lines = source.replace(/\r(?!\n)/g, '\n');
  const { contents, errors } = parseDocument(lines);
  if (errors.length > 0 || (contents && (!isMap(contents) || contents.flow))) return undefined;
  if (!contents?.has('require'))
    return `${source}${/(^|\n)$/.test(source) ? '' : newLine}require: ${ENTRY}${newLine}`;
  const value = contents.get('require', true) as unknown;
  if (isScalar(value) && value.value === ENTRY) return source;
  if (isScalar(value) && /^(PLAIN|QUOTE)/.test(value.type!) && value.value !== null) {
    const [start, end] = value.range!;
    return replaced(source, start, end, `[${ENTRY}, ${source.slice(start, end)}]`);
  }
  if (!isSeq(value)) return undefined;
  if (value.toJSON().includes(ENTRY)) return source;
  const [start] = value.range!;
  if (value.flow)
    return replaced(source, start, start + 1, value.items.length > 0 ? `[${ENTRY}, ` : `[${ENTRY}`);
  const indent = source.slice(lines.lastIndexOf('\n', start) + 1, start);
  return replaced(source, start, start, `- ${ENTRY}${newLine}${indent}`);
}

function inObject(config: ConfigFile): string | undefined {
  const { source, nodes, settings, isJson } = config;
  if (nodes.some((node) => textOf(node) === ENTRY)) return source;
  if (!settings) return undefined;
  const [key, entry] = isJson ? ['"require"', `"${ENTRY}"`] : ['require', `'${ENTRY}'`];
  const value = valueAt(settings, 'require');
  if (!value)
    return hasSpread(settings) ? undefined : insertEntry(config, settings, `${key}: ${entry}`);
  if (value.type === 'ArrayExpression') return insertEntry(config, value, entry);
  if (value.type !== 'StringLiteral') return undefined;
  const [start, end] = [value.start!, value.end!];
  return replaced(source, start, end, `[${entry}, ${source.slice(start, end)}]`);
}

/** Adds the line, first in its list, where that is safe. Returns whether Mocha now uses factory-jest. */
export function configureMocha({ root }: StyledPackage, file: string | undefined): boolean {
  if (!file) {
    const created = path.join(root, '.mocharc.json');
    writeNewFile(created, `{ "require": "${ENTRY}" }\n`);
    console.log(`Wrote ${shown(created)}.`);
    return true;
  }
  const config = readConfig(file, 'mocha');
  const edited = /\.ya?ml$/.test(file) ? inYaml(config) : inObject(config);
  if (edited === config.source) {
    console.log(`${shown(file)} already uses factory-jest.`);
    return true;
  }
  if (edited) config.save(edited);
  console.log(
    edited
      ? `Added the line to ${shown(file)}.`
      : `${shown(file)} is left as it is. Put this first in its \`require\`:\n\n  '${ENTRY}',\n`,
  );
  return Boolean(edited);
}
