import fs from 'node:fs';
import path from 'node:path';
import { importsOf, nodesOf, readSource } from '../support/syntax-tree';
import type { Style } from './generate/model-import';
import type { PackageFacts } from './package-facts';
import { applicationSources } from './sources';

export type StyledPackage = PackageFacts & Style;

function importsSequelize(file: string): boolean {
  const imports = importsOf(nodesOf(readSource(file)));
  return imports.includes('sequelize') || imports.includes('sequelize-typescript');
}

/** A tsconfig may serve only a front end, so the files that use Sequelize have the last word. */
function languageOf(root: string, folder: string): Style['language'] {
  if (![root, folder].some((each) => fs.existsSync(path.join(each, 'tsconfig.json')))) return 'js';
  const sources = applicationSources(root).filter(
    (file) => !/(migrations|seeders)$/.test(path.dirname(file)),
  );
  const usesSequelize = (extension: RegExp): boolean =>
    sources.some((file) => extension.test(file) && importsSequelize(file));
  return usesSequelize(/ts$/) || !usesSequelize(/js$/) ? 'ts' : 'js';
}

/** How the files that the command writes into this package are spelled. */
export function styleOf({ root, esm }: PackageFacts, folder: string = root): Style {
  const language = languageOf(root, folder);
  const moduleSystem = esm || language === 'ts' ? 'esm' : 'cjs';
  return { language, moduleSystem, extensionInImports: esm };
}
