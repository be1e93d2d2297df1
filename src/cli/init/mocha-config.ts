import fs from 'node:fs';
import path from 'node:path';
import { withoutComments } from '../../support/without-comments';
import type { StyledPackage } from '../language';
import { shown, writeNewFile } from '../new-file';
import { readPackage } from '../package-facts';
import {
  afterOnly,
  insertEntry,
  insideExportedObject,
  lineEnding,
  readForEdit,
  topLevelOf,
} from './source-edit';

export const ENTRY = 'factory-jest/mocha';
/** In the order in which Mocha looks for them. */
const EXTENSIONS = ['cjs', 'js', 'mjs', 'yaml', 'yml', 'jsonc', 'json'];

export function mochaConfigIn(folder: string): string | undefined {
  const file = EXTENSIONS.map((each) => path.join(folder, `.mocharc.${each}`)).find(fs.existsSync);
  const manifest = path.join(folder, 'package.json');
  return file ?? (fs.existsSync(manifest) && readPackage(folder).json.mocha ? manifest : undefined);
}

function inYaml(source: string): string | undefined {
  const end = lineEnding(source);
  const key = /^(\uFEFF?require:)[ \t]*(.*?)[ \t]*(?:#.*)?$/m.exec(source.replaceAll('\r', ' '));
  if (!key) return `${source}${/(^|\n)$/.test(source) ? '' : end}require: ${ENTRY}${end}`;
  const at = key.index + key[1].length;
  const [before, rest, value] = [source.slice(0, at), source.slice(at), key[2]];
  if (value.startsWith('[')) return insertEntry(source, source.indexOf('[', at) + 1, ENTRY);
  if (value) return before + rest.replace(value, () => `[${ENTRY}, ${value}]`);
  const item = /^[ \t]*(?=- )/m.exec(rest);
  return item
    ? `${before}${rest.slice(0, item.index)}${item[0]}- ${ENTRY}${end}${rest.slice(item.index)}`
    : undefined;
}

function inObject(file: string, source: string): string | undefined {
  const code = withoutComments(source);
  const isJson = /\.jsonc?$/.test(file);
  const own = isJson ? code.indexOf('{') + 1 : insideExportedObject(code);
  const offset = path.basename(file) === 'package.json' ? afterOnly(code, /"mocha"\s*:\s*\{/) : own;
  if (!offset) return undefined;
  const top = topLevelOf(code, offset);
  const entry = isJson ? `"${ENTRY}"` : `'${ENTRY}'`;
  const key = /(?<![\w-])["']?require["']?\s*(?::\s*|(?=,|$))/.exec(top);
  // A spread may bring a list of its own.
  if (!key)
    return /(^|,)\s*\.\.\./.test(top)
      ? undefined
      : insertEntry(source, offset, `${isJson ? '"require"' : 'require'}: ${entry}`);
  const at = offset + key.index + key[0].length;
  if (code[at] === '[') return insertEntry(source, at + 1, entry);
  const [one] = /^(["'])[^"'\n]*\1(?=\s*[,}])/.exec(code.slice(at)) ?? [];
  return one && `${source.slice(0, at)}[${entry}, ${one}]${source.slice(at + one.length)}`;
}

/** Adds the line, first in its list, where that is safe. Returns whether Mocha now uses factory-jest. */
export function configureMocha({ root }: StyledPackage, file: string | undefined): boolean {
  if (!file) {
    const created = path.join(root, '.mocharc.json');
    writeNewFile(created, `{ "require": "${ENTRY}" }\n`);
    console.log(`Wrote ${shown(created)}.`);
    return true;
  }
  const { source, save } = readForEdit(file);
  const isYaml = /\.ya?ml$/.test(file);
  if ((isYaml ? source.replace(/#.*/g, '') : withoutComments(source)).includes(ENTRY)) {
    console.log(`${shown(file)} already uses factory-jest.`);
    return true;
  }
  const edited = isYaml ? inYaml(source) : inObject(file, source);
  if (edited) save(edited);
  console.log(
    edited
      ? `Added the line to ${shown(file)}.`
      : `${shown(file)} is left as it is. Put this first in its \`require\`:\n\n  '${ENTRY}',\n`,
  );
  return Boolean(edited);
}
