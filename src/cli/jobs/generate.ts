import path from 'node:path';
import { testFolder } from '../../project/prepare/declarations-file';
import type { LoadedProject } from '../../project/prepare/loaded-project';
import { planFactoryFiles } from '../generate/plan';
import { styleOf } from '../language';
import { readPackage } from '../package-facts';

export type FactoryFiles = ReturnType<typeof planFactoryFiles>;

/** Beside the factories that exist, if they keep to a folder, or where the config looks for them. */
function directoryFor({ root, config, survey }: LoadedProject): string {
  const inFolder = survey.factoryFiles.find(
    (file) => !/(\.factory|[\\/]factories)\.\w+$/.test(file),
  );
  if (inFolder) return path.dirname(inFolder);
  const glob = [config.factories ?? []].flat().find((pattern) => pattern.includes('*'));
  if (!glob) return path.join(testFolder(root), 'factories');
  return path.resolve(root, glob.replace(/[^/]*[*{].*$/, ''));
}

export function job(project: LoadedProject, models: string[]): FactoryFiles {
  return planFactoryFiles({
    models,
    modules: project.modules,
    directory: directoryFor(project),
    ...styleOf(readPackage(project.root)),
  });
}
