import { orms } from '../../orm/orms';
import { declarationsFor } from '../../project/prepare/declarations-file';
import type { LoadedProject } from '../../project/prepare/loaded-project';

export interface Typed {
  declarations: ReturnType<typeof declarationsFor>;
  hasModels: boolean;
}

/** Whoever asks for the declarations wants them, with or without a tsconfig. */
export function job(project: LoadedProject): Typed {
  return {
    declarations: declarationsFor({ ...project, survey: { ...project.survey, typed: true } }),
    hasModels: orms().some((orm) => orm.models().length > 0),
  };
}
