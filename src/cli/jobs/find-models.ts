import type { LoadedProject } from '../../project/prepare/loaded-project';
import { isIdentifier } from '../../derive/source-text';
import { makesSequelize } from '../../orm/sequelize/makes-sequelize';
import { sequelizeInstances } from '../../orm/sequelize/instances';
import { modelsOf } from '../../orm/sequelize/internals';

/** An export that makes the Sequelize instance. It has no name if it is all that its file exports. */
interface SetUpFunction {
  file: string;
  name?: string;
}

export interface LoadedModels {
  count: number;
  /** The project's modules that were evaluated. */
  files: string[];
  /** What to call, where loading the modules defines no model. */
  setUp?: SetUpFunction;
}

function makesInstance(value: unknown): boolean {
  return makesSequelize(value) && !/^class\b/.test(String(value));
}

function setUpFunction({ modules }: LoadedProject): SetUpFunction | undefined {
  const found = new Map<unknown, SetUpFunction>();
  for (const { file, exports } of modules) {
    const named = Object.entries(Object(exports)).filter(([name]) => isIdentifier(name));
    for (const [name, value] of [[undefined, exports] as const, ...named]) {
      if (makesInstance(value) && !found.has(value)) found.set(value, { file, name });
    }
  }
  return found.size === 1 ? [...found.values()][0] : undefined;
}

export function job(project: LoadedProject): LoadedModels {
  const count = sequelizeInstances().flatMap(modelsOf).length;
  const files = project.modules.map(({ file }) => file);
  return { count, files, setUp: count === 0 ? setUpFunction(project) : undefined };
}
