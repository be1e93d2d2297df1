import fs from 'node:fs';
import path from 'node:path';
import { adoptions, imports } from './adoptions';
import type { Style } from './generate/model-import';
import type { PackageFacts } from './package-facts';
import { applicationSources } from './sources';

export type StyledPackage = PackageFacts & Style;

/** A tsconfig may serve only a front end, so the files that use the database have the last word. */
function languageOf(root: string, folder: string): Style['language'] {
  if (![root, folder].some((each) => fs.existsSync(path.join(each, 'tsconfig.json')))) return 'js';
  const sources = applicationSources(root).filter(
    (file) => !/(migrations|seed(er)?s)$/.test(path.dirname(file)) && path.dirname(file) !== root,
  );
  const packages = adoptions().flatMap((each) => each.packages);
  const usesDatabase = (extension: RegExp): boolean =>
    sources.some((file) => extension.test(file) && imports(file, packages));
  return usesDatabase(/ts$/) || !usesDatabase(/js$/) ? 'ts' : 'js';
}

/** How the files that the command writes into this package are spelled. */
export function styleOf({ root, esm }: PackageFacts, folder: string = root): Style {
  const language = languageOf(root, folder);
  const moduleSystem = esm || language === 'ts' ? 'esm' : 'cjs';
  return { language, moduleSystem, extensionInImports: esm };
}
