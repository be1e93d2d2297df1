import path from 'node:path';
import type { ModelsSetting } from '../../orm/adoption';
import { readSourceFacts } from '../../orm/model-source';
import { callsIn, dottedName, nodesOf, readSource } from '../../support/syntax-tree';

function exportsNestModule(file: string, name: string): boolean {
  return nodesOf(readSource(file)).some((node) => {
    const exported = node.type === 'ExportNamedDeclaration' ? node.declaration : undefined;
    if (exported?.type !== 'ClassDeclaration' || exported.id?.name !== name) return false;
    const decorators = (exported.decorators ?? []).map(({ expression }) => expression);
    return callsIn(decorators).some((call) => call.name === 'Module');
  });
}

/** The module that main.ts starts, found by its name there, or else by the usual name. */
export function nestRoot(sources: string[]): ModelsSetting {
  const start = sources
    .filter((file) => /^(main|index|server|app|lambda)\./.test(path.basename(file)))
    .flatMap((file) => callsIn(nodesOf(readSource(file))))
    .find(({ name }) => /\bNestFactory\.create\w*$/.test(name));
  const name = dottedName(start?.args[0]) || 'AppModule';
  const file = sources.find(
    (each) => /ts$/.test(each) && exportsNestModule(each, name) && !readSourceFacts(each).isScript,
  );
  return file ? { file, name, is: 'nest module' } : undefined;
}
