/** How one database writes the parts of SQL that hold no keywords. */
export interface Syntax {
  /** Matches each comment, string and quoted name. */
  readonly opaque: RegExp;
  /** The characters that a string may start with. */
  readonly stringStarts: string;
  /** Matches, in masked SQL, a preamble that does not change what kind of statement follows. */
  readonly preamble?: RegExp;
  /** Matches a masked script that amounts to one insert, and captures its table. Flags `dg`. */
  readonly scriptedInsert?: RegExp;
}

/** Pieces for `Syntax.opaque`. */
export const comments = String.raw`--[^\n]*|/\*[^]*?\*/`;
export const doubled = (quote: string): string => `(?:${quote}[^${quote}]*${quote})+`;
export const escaped = (quote: string): string =>
  String.raw`(?:${quote}[^${quote}\\]*(?:\\[^][^${quote}\\]*)*${quote})+`;

/**
 * The SQL in lower case with comments blanked, strings as `'___'` and quoted names as `"___"`, so
 * that a user's text is never taken for a keyword. Every position matches the original.
 */
export function mask(sql: string, syntax: Syntax): string {
  return sql
    .replace(syntax.opaque, (text) => {
      const first = text[0];
      if ('-/#*'.includes(first)) return ' '.repeat(text.length);
      const quote = syntax.stringStarts.includes(first) ? "'" : '"';
      return quote + '_'.repeat(text.length - 2) + quote;
    })
    .replace(/[^\0-\x7f]/g, '_')
    .toLowerCase();
}

/** Matches a name in masked SQL, quoted or not, with or without its schema. */
export const namePattern = String.raw`(?:"_*"|[\w$]+)(?:\.(?:"_*"|[\w$]+))*`;

/** A name without its schema or quotes, in lower case. */
export function plainName(name: string): string {
  const last = /(?:["`[]([^"`\]]*)["`\]]|([^.]*))$/.exec(name);
  return (last?.[1] ?? last?.[2] ?? name).toLowerCase();
}

/** For each match of `pattern` (flags `dg`) in the masked text, its groups as first written. */
export function captures(
  { sql, masked }: { sql: string; masked: string },
  pattern: RegExp,
): (string | undefined)[][] {
  return [...masked.matchAll(pattern)].map(({ indices }) =>
    indices!.slice(1).map((range) => range && sql.slice(...range)),
  );
}

/** Whether the SQL has that name as a word. It errs towards yes. */
export function mentions(sql: string, name: string): boolean {
  const literal = name.replace(/[^\w]/g, (sign) => (sign > '~' ? sign : `\\${sign}`));
  return new RegExp(`(?<!\\w)${literal}(?!\\w)`, 'i').test(sql);
}
