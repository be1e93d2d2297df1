import { declarationsFor } from '../../project/prepare/declarations-file';
import type { LoadedProject } from '../../project/prepare/loaded-project';

export type Declarations = ReturnType<typeof declarationsFor>;

/** Whoever asks for the declarations wants them, with or without a tsconfig. */
export function job(project: LoadedProject): Declarations {
  return declarationsFor({ ...project, survey: { ...project.survey, typed: true } });
}
