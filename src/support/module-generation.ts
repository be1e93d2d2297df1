import { realmState } from './realm-state';

const modules = realmState('module-generation', () => ({ generation: 0 }));

/** How often a runner's `resetModules` has made the project's modules due for evaluation again. */
export function moduleGeneration(): number {
  return modules.generation;
}

export function noteModuleReset(): void {
  modules.generation++;
}
