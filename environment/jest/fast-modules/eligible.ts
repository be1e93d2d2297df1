import path from 'node:path';
import { packages, PROJECT_PACKAGES } from '../../fast-loading/packages';
import type { ProjectConfig } from '../bridge';

/** The part of jest-resolve that tells where a `require` leads. */
export interface Resolver {
  getMockModule(from: string, name: string, options: object): string | null;
  resolveModule(from: string, name: string, options: object): string;
}

const PACKAGES = {
  project: PROJECT_PACKAGES,
  // What Jest loads into each sandbox for itself, where no test can reach it by `require`.
  jest: packages(
    'expect|@jest/(?:expect-utils|diff-sequences|react-is-[0-9]+)|jest-(?:diff|each|matcher-utils|message-util)',
    'pretty-format|picomatch|micromatch|pure-rand|stack-utils|@babel/(?:code-frame|helper-validator-identifier)',
  ),
};

export type Owner = keyof typeof PACKAGES;

/** Decides, once for each `require` of a project, whether it takes the fast route, and to what file. */
export class Eligibility {
  private readonly known = new Map<string, Map<string, string | undefined>>();
  private readonly untransformed: RegExp[];

  constructor(
    config: ProjectConfig,
    private readonly resolver: Resolver,
    private readonly conditions: string[],
    private readonly owner: Owner,
  ) {
    this.untransformed = config.transformIgnorePatterns.map((pattern) => new RegExp(pattern));
  }

  fileFor(from: string, name: string): string | undefined {
    let ofFrom = this.known.get(from);
    if (!ofFrom) this.known.set(from, (ofFrom = new Map()));
    if (!ofFrom.has(name)) ofFrom.set(name, this.decide(from, name));
    return ofFrom.get(name);
  }

  private decide(from: string, name: string): string | undefined {
    const { byName, byPath } = PACKAGES[this.owner];
    const isPath = name.startsWith('.') || path.isAbsolute(name);
    const isListed = isPath
      ? byPath.test(path.resolve(path.dirname(from), name) + path.sep)
      : byName.test(name);
    if (!isListed) return undefined;
    const options = { conditions: this.conditions };
    try {
      // A module name mapper or a `__mocks__` folder has a say, so Jest has the last word.
      if (this.resolver.getMockModule(from, name, options)) return undefined;
      const file = this.resolver.resolveModule(from, name, options);
      const plain =
        /\.(c?js|json)$/.test(file) && this.untransformed.some((pattern) => pattern.test(file));
      return plain && byPath.test(file) ? file : undefined;
    } catch {
      return undefined;
    }
  }
}
