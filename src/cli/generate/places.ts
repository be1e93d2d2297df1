// Where the factory files go: where they will be found, and not be taken for tests.
import fs from 'node:fs';
import path from 'node:path';
import { testFolder } from '../../project/prepare/declarations-file';
import type { LoadedProject } from '../../project/prepare/loaded-project';
import type { Suite } from '../runners/suite';
import { projectModules } from '../sources';

export interface Place {
  directory: string;
  /** What comes between a file's name and its extension. */
  suffix: string;
}

const TEST_FOLDER = /^(tests?|specs?|__tests__)$/;

/** The folder of tests that holds the most of them. Tests that lie beside the code have none. */
function homeOfTests(root: string, suite: Suite): string | undefined {
  const counts = new Map<string, number>();
  for (const file of suite.roots.flatMap((each) => projectModules(each)).filter(suite.wouldRun)) {
    const steps = path.relative(root, path.dirname(file)).split(path.sep);
    const depth = steps.findIndex((step) => TEST_FOLDER.test(step));
    const home = path.join(root, ...steps.slice(0, depth + 1));
    if (depth >= 0 && steps[0] !== '..') counts.set(home, (counts.get(home) ?? 0) + 1);
  }
  const [most, ...others] = [...counts].sort(([, one], [, other]) => other - one);
  // Each module may have a folder of its own, and then none is the project's.
  return others.length > 1 && path.dirname(most[0]) !== root ? undefined : most?.[0];
}

/** For a project that has neither a factory nor a `factories` setting. */
export function placeBesideTests(root: string, suite: Suite): Place {
  const home = homeOfTests(root, suite) ?? testFolder(root);
  const isUsual = /^(test|tests|spec)$/.test(path.relative(root, home));
  // Outside the usual folders, a file is found by its suffix.
  const places = [
    { directory: path.join(home, 'factories'), suffix: isUsual ? '' : '.factory' },
    { directory: path.join(path.dirname(home), 'factories'), suffix: '.factory' },
    { directory: path.join(root, 'factories'), suffix: '.factory' },
  ];
  const isSafe = ({ directory, suffix }: Place): boolean =>
    !['js', 'ts'].some((language) =>
      suite.wouldRun(path.join(directory, `user${suffix}.${language}`)),
    );
  return places.find(isSafe) ?? places[0];
}

/** Beside the factories that exist, if they keep to a folder, or where the config looks for them. */
export function placeFor({ root, config, survey }: LoadedProject, besideTests: Place): Place {
  const suffixOf = (name: string): string => /[.-]factory(?=\.[^/\\]+$)/.exec(name)?.[0] ?? '';
  const inFolder = survey.factoryFiles.find(
    (file) =>
      !/(\.factory|[\\/]factories)\.\w+$/.test(file) ||
      path.basename(path.dirname(file)) === 'factories',
  );
  if (inFolder) return { directory: path.dirname(inFolder), suffix: suffixOf(inFolder) };
  const glob = [config.factories ?? []].flat().find((pattern) => pattern.includes('*'));
  if (!glob) return besideTests;
  const base = path.resolve(root, glob.replace(/[^/]*[*{].*$/, ''));
  const isOpen = glob.includes('**') && path.basename(base) !== 'factories' && fs.existsSync(base);
  return { directory: isOpen ? path.join(base, 'factories') : base, suffix: suffixOf(glob) };
}
