// A read from a copy of `process.env` cannot be watched, and neither can a search of its names. The
// variables that the project could reach in those ways are the ones that its files name.
import { VOLATILE } from '../prepare/inputs';

const plain = (word: string): string => word.replaceAll('_', '').toLowerCase();

function matchesOf(texts: string[], pattern: RegExp): Set<string> {
  return new Set(texts.flatMap((text) => text.match(pattern) ?? []));
}

/** Configuration libraries turn DB_FILE into `dbFile`, and db__file into `db: { file }`. */
function namedIn(texts: string[]): (name: string) => boolean {
  const words = matchesOf(texts, /\w+/g);
  const plainWords = new Set([...words].map(plain));
  const prefixes = matchesOf(texts, /(?<=['"`])[A-Z][A-Z\d_]*(?=['"`])/g);
  const suffixes = [...matchesOf(texts, /(?<=['"`}])_[A-Z][A-Z\d_]*(?=['"`])/g)];
  return (name) =>
    words.has(name) ||
    (name.includes('_') && name.split('__').every((part) => plainWords.has(plain(part)))) ||
    prefixes.has(name.split('_')[0]) ||
    suffixes.some((suffix) => name.endsWith(suffix));
}

/** The variables, of those now set, that the texts single out by a prefix or may take from a copy. */
export function variablesNamedIn(texts: string[], copied: boolean): string[] {
  const prefixes = [...matchesOf(texts, /(?<=['"`^])[A-Z][A-Z\d_]*_(?=['"`/$(])/g)];
  const isNamed = copied ? namedIn(texts) : () => false;
  return Object.keys(process.env).filter(
    (name) =>
      !VOLATILE.test(name) && (isNamed(name) || prefixes.some((prefix) => name.startsWith(prefix))),
  );
}
