// Jest's resolver remembers its answers, but each worker starts with none. This reaches in below the
// module name mapper, and where the resolver has no such step, nothing is done.
import type { CodeCache } from '../fast-loading/code-cache';
import { knownFile } from '../fast-loading/known-file';
import type { ProjectConfig } from './bridge';

interface Resolver {
  resolveModuleFromDirIfExists?(folder: string, name: string, options?: object): string | null;
}

/** A worker is sent a new config with each test file, but keeps one resolver for each project. */
const shortened = new WeakSet<object>();

function searchesAsNodeDoes({ resolver, moduleFileExtensions, haste }: ProjectConfig): boolean {
  return (
    !resolver && !haste.defaultPlatform && !haste.platforms && moduleFileExtensions[0] === 'js'
  );
}

export function resolveFast(resolver: Resolver, config: ProjectConfig, cache: CodeCache): void {
  const search = resolver.resolveModuleFromDirIfExists;
  if (!search || shortened.has(resolver) || !searchesAsNodeDoes(config)) return;
  shortened.add(resolver);
  const byFolder = new Map<string, Map<string, string | undefined>>();
  resolver.resolveModuleFromDirIfExists = (folder, name, options) => {
    let answers = byFolder.get(folder);
    if (!answers) byFolder.set(folder, (answers = new Map()));
    if (!answers.has(name)) answers.set(name, knownFile(cache, folder, name));
    return answers.get(name) ?? search.call(resolver, folder, name, options);
  };
}
