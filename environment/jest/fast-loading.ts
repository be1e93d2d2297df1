// Jest reads and compiles each module anew for every test file, which is most of what a small file
// costs. Here a worker compiles it once, from cached bytecode. All else stays Jest's: it finds the
// module, applies mocks, and evaluates it afresh in the file's own realm.
import fs from 'node:fs';
import v8 from 'node:v8';
import vm from 'node:vm';
import { CodeCache } from '../fast-loading/code-cache';
import { compileModule } from '../fast-loading/compile-module';
import type { Environment, ProjectConfig } from './bridge';
import { takeOverSteps } from './compile-internals';
import { resolveFast } from './fast-resolving';

interface Compiled {
  code: string;
  script: vm.Script | undefined;
  /** Of a file that Jest takes as it is: its size and times when it was read. */
  stamp?: string;
}

interface Project {
  cache: CodeCache;
  modules: Map<string, Compiled>;
}

const projects = new Map<string, Project>();

function projectAt(cacheDir: string, parameters: string[]): Project {
  // V8 keeps an ended file's realm for two more full collections, and lets the heap grow fourfold
  // between two, so a long run takes gigabytes. Bytecode fits only the flags it was made under, so
  // this comes first.
  if (projects.size === 0)
    v8.setFlagsFromString('--retain-maps-for-n-gc=0 --heap-growing-percent=100');
  const key = [cacheDir, ...parameters].join();
  const project = projects.get(key) ?? { cache: new CodeCache(cacheDir), modules: new Map() };
  projects.set(key, project);
  return project;
}

// Taken now, because a test may put a mock in its place on the shared `fs`.
const { statSync } = fs;

function stampOf(file: string): string | undefined {
  const stats = statSync(file, { throwIfNoEntry: false });
  return stats && `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
}

export interface Coverage {
  collectCoverage?: boolean;
  coverageProvider?: string;
}

interface Loading {
  config: ProjectConfig;
  environment: Environment;
  resolver: object;
  coverage: Coverage | undefined;
  testPath: string;
  /** Nothing while the run's plan is not known, or if it turns fast loading off. */
  cacheDir(): string | undefined;
}

function matcherOf(patterns: string[]): (file: string) => boolean {
  const expressions = patterns.map((pattern) => new RegExp(pattern));
  return (file) => expressions.some((expression) => expression.test(file));
}

/** Tells the files that Jest neither transforms nor measures. */
function plainFiles({ config, coverage }: Loading): (file: string) => boolean {
  const isUntransformed = matcherOf(config.transformIgnorePatterns);
  if (!coverage?.collectCoverage) return isUntransformed;
  const isUncovered = matcherOf(config.coveragePathIgnorePatterns);
  return (file) => isUntransformed(file) && isUncovered(file) && !config.forceCoverageMatch.length;
}

/** With Jest's flag for ES modules, code that is put together at run time may call `import()`. */
function mayImport(code: string): boolean {
  return 'SourceTextModule' in vm && /\b(eval|Function)\s*\(/.test(code);
}

function isDebugged(): boolean {
  return process.features.inspector && require('node:inspector').url() !== undefined;
}

/** Speeds up the loading of one test file's runtime. */
export function loadFast(runtime: object, loading: Loading): void {
  const { config, environment, coverage, testPath } = loading;
  const parameters = ['module', 'exports', 'require', '__dirname', '__filename'].concat(
    config.injectGlobals ? 'jest' : [],
    config.sandboxInjectedGlobals,
  );
  const isPlain = plainFiles(loading);
  // V8's coverage and a debugger go by places in the source, which our first line would move.
  const isObserved =
    (coverage?.collectCoverage && coverage.coverageProvider === 'v8') || isDebugged();
  let project: Project | undefined;
  let lastRead: { file: string; stamp?: string } | undefined;

  takeOverSteps(runtime, {
    context: () => environment.getVmContext(),
    read(file, proceed) {
      const cacheDir = !project && loading.cacheDir();
      if (cacheDir) {
        project = projectAt(cacheDir, parameters);
        resolveFast(loading.resolver, config, project.cache);
      }
      if (!project || !isPlain(file)) return proceed();
      const known = project.modules.get(file);
      const stamp = stampOf(file);
      if (known?.script && stamp && known.stamp === stamp) return known.code;
      lastRead = { file, stamp };
      return proceed();
    },
    compile(code, file) {
      if (!project || file === testPath || (isObserved && !isPlain(file))) return undefined;
      let known = project.modules.get(file);
      if (known?.code !== code) {
        const script = mayImport(code)
          ? undefined
          : compileModule(project.cache, code, file, parameters);
        known = { code, script };
        project.modules.set(file, known);
      }
      if (lastRead?.file === file) known.stamp = lastRead.stamp;
      return known.script;
    },
  });
}

export function saveCompiled(): void {
  for (const { cache } of projects.values()) cache.save();
}
