import fs from 'node:fs';
import path from 'node:path';
import { renderDeclarations } from '../../typing/declarations';
import type { LoadedProject } from './loaded-project';

const NAME = 'factory-jest.d.ts';

/** The project's folder of tests, which need not exist yet. */
export function testFolder(root: string): string {
  const folders = ['test', 'tests', 'spec'].map((name) => path.join(root, name));
  return folders.find((folder) => fs.existsSync(folder)) ?? folders[0];
}

/** Beside the factories, in a place that stays the same as factory files come and go. */
function defaultPlace({ root, survey }: LoadedProject): string {
  const [first] = survey.factoryFiles;
  const top = first && path.relative(root, first).split(path.sep).slice(0, -1)[0];
  if (first) return path.join(root, top && top !== '..' ? top : '', NAME);
  const candidates = [testFolder(root), path.join(root, 'src')];
  return path.join(candidates.find((folder) => fs.existsSync(folder)) ?? root, NAME);
}

/** The generated declarations and their path, if the project wants any. */
export function declarationsFor(
  project: LoadedProject,
): { file: string; text: string } | undefined {
  const { root, config, survey, modules } = project;
  if (config.types === false || (config.types === undefined && !survey.typed)) return undefined;
  const file = config.types ? path.resolve(root, config.types) : defaultPlace(project);
  return { file, text: renderDeclarations({ file, modules }) };
}
