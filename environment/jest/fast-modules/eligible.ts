import path from 'node:path';
import type { ProjectConfig } from '../bridge';

/** The part of jest-resolve that tells where a `require` leads. */
export interface Resolver {
  getMockModule(from: string, name: string, options: object): string | null;
  resolveModule(from: string, name: string, options: object): string;
}

interface Packages {
  byName: RegExp;
  byPath: RegExp;
}

function packages(...lists: string[]): Packages {
  const names = lists.join('|').replaceAll('/', '[\\\\/]');
  return {
    byName: new RegExp(`^(${names})(/|$)`),
    byPath: new RegExp(`[\\\\/]node_modules[\\\\/](${names})[\\\\/](?!node_modules)`),
  };
}

const PACKAGES = {
  // Sequelize, the drivers, this package, and the larger of what they load.
  project: packages(
    'factory-jest|fastest-levenshtein|sequelize|sequelize-pool|lodash|moment|moment-timezone|validator',
    'inflection|dottie|semver|uuid|wkx|toposort-class|retry-as-promised|debug|ms',
    'sqlite3|pg|pg-[a-z0-9-]+|postgres-[a-z]+|mysql2|mariadb|iconv-lite|long|denque',
  ),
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
