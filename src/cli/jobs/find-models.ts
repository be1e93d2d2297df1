import { isIdentifier } from '../../derive/source-text';
import { listings, orms } from '../../orm/orms';
import type { LoadedProject } from '../../project/prepare/loaded-project';

/** An export that makes the ORM's client. It has no name if it is all that its file exports. */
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

function setUpFunction({ modules }: LoadedProject, title: string): SetUpFunction | undefined {
  const { makesClient } = listings.find((listing) => listing.title === title)!.adoption!();
  const found = new Map<unknown, SetUpFunction>();
  for (const { file, exports } of modules) {
    const named = Object.entries(Object(exports)).filter(([name]) => isIdentifier(name));
    for (const [name, value] of [[undefined, exports] as const, ...named]) {
      if (makesClient?.(value) && !found.has(value)) found.set(value, { file, name });
    }
  }
  return found.size === 1 ? [...found.values()][0] : undefined;
}

/** `title` is that of the ORM whose models are looked for. */
export function job(project: LoadedProject, title?: string): LoadedModels {
  const count = orms().flatMap((orm) => [
    ...orm.models(),
    ...(orm.modelsWithoutTable?.() ?? []),
  ]).length;
  const files = project.modules.map(({ file }) => file);
  return { count, files, setUp: count === 0 && title ? setUpFunction(project, title) : undefined };
}
