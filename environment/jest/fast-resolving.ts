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
  const answers = new Map<string, string | undefined>();
  resolver.resolveModuleFromDirIfExists = (folder, name, options) => {
    const key = `${folder}\0${name}`;
    if (!answers.has(key)) answers.set(key, knownFile(cache, folder, name));
    return answers.get(key) ?? search.call(resolver, folder, name, options);
  };
}
