import path from 'node:path';
import type { ProjectConfig } from '../bridge';

/** The part of jest-resolve that tells where a `require` leads. */
export interface Resolver {
  getMockModule(from: string, name: string, options: object): string | null;
  resolveModule(from: string, name: string, options: object): string;
}

// Sequelize, the drivers, this package, and the larger of what they load.
const PACKAGES = [
  'factory-jest|fastest-levenshtein|sequelize|sequelize-pool|lodash|moment|moment-timezone|validator',
  'inflection|dottie|semver|uuid|wkx|toposort-class|retry-as-promised|debug|ms',
  'sqlite3|pg|pg-[a-z0-9-]+|postgres-[a-z]+|mysql2|mariadb|iconv-lite|long|denque',
].join('|');
const BY_NAME = new RegExp(`^(${PACKAGES})(/|$)`);
const BY_PATH = new RegExp(`[\\\\/]node_modules[\\\\/](${PACKAGES})[\\\\/](?!node_modules)`);

/** Decides, once for each `require` of a project, whether it takes the fast route, and to what file. */
export class Eligibility {
  private readonly known = new Map<string, Map<string, string | undefined>>();
  private readonly untransformed: RegExp[];

  constructor(
    config: ProjectConfig,
    private readonly resolver: Resolver,
    private readonly conditions: string[],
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
    const isPath = name.startsWith('.') || path.isAbsolute(name);
    if (
      !(isPath
        ? BY_PATH.test(path.resolve(path.dirname(from), name) + path.sep)
        : BY_NAME.test(name))
    )
      return undefined;
    const options = { conditions: this.conditions };
    try {
      // A module name mapper or a `__mocks__` folder has a say, so Jest has the last word.
      if (this.resolver.getMockModule(from, name, options)) return undefined;
      const file = this.resolver.resolveModule(from, name, options);
      const plain =
        /\.c?js$/.test(file) && this.untransformed.some((pattern) => pattern.test(file));
      return plain && BY_PATH.test(file) ? file : undefined;
    } catch {
      return undefined;
    }
  }
}
