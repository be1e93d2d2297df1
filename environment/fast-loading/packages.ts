export interface Packages {
  byName: RegExp;
  byPath: RegExp;
}

export function packages(...lists: string[]): Packages {
  const names = lists.join('|').replaceAll('/', '[\\\\/]');
  return {
    byName: new RegExp(`^(${names})(/|$)`),
    byPath: new RegExp(`[\\\\/]node_modules[\\\\/](${names})[\\\\/](?!node_modules)`),
  };
}

/** Sequelize, the drivers, this package, and the larger of what they load. */
export const PROJECT_PACKAGES = packages(
  'factory-jest|fastest-levenshtein|sequelize|sequelize-pool|lodash|moment|moment-timezone|validator',
  'inflection|dottie|semver|uuid|wkx|toposort-class|retry-as-promised|debug|ms',
  'sqlite3|pg|pg-[a-z0-9-]+|postgres-[a-z]+|mysql2|mariadb|iconv-lite|long|denque',
);
