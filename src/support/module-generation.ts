import { realmState } from './realm-state';

/** One call of Jest's `isolateModules`. Once it has ended, no import gives the modules that it loaded. */
export interface IsolatedModules {
  hasEnded: boolean;
}

const modules = realmState('module-generation', () => ({
  generation: 0,
  isolated: undefined as IsolatedModules | undefined,
}));

/** How often a runner's `resetModules` has made the project's modules due for evaluation again. */
export function moduleGeneration(): number {
  return modules.generation;
}

export function noteModuleReset(): void {
  modules.generation++;
}

/** The call under which modules are being evaluated now, if there is one. */
export function isolatedModules(): IsolatedModules | undefined {
  return modules.isolated;
}

export function noteIsolatedModules(areIsolated: boolean): void {
  if (modules.isolated) modules.isolated.hasEnded = true;
  modules.isolated = areIsolated ? { hasEnded: false } : undefined;
}
