export type Syntax = 'sqlite' | 'postgres' | 'mysql';

const comments = String.raw`--[^\n]*|/\*[^]*?\*/`;
const doubled = (quote: string) => `(?:${quote}[^${quote}]*${quote})+`;
const escaped = (quote: string) =>
  String.raw`(?:${quote}[^${quote}\\]*(?:\\[^][^${quote}\\]*)*${quote})+`;

const opaque: Record<Syntax, RegExp> = {
  sqlite: new RegExp(
    [comments, doubled("'"), doubled('"'), doubled('`'), String.raw`\[[^\]]*\]`].join('|'),
    'g',
  ),
  postgres: new RegExp(
    [
      comments,
      String.raw`(?<=\b[eE])${escaped("'")}`,
      doubled("'"),
      doubled('"'),
      String.raw`(?<!\w)(\$(?:[A-Za-z_]\w*)?\$)[^]*?\1`,
    ].join('|'),
    'g',
  ),
  // MySQL runs what stands in /*! ... */, so only those two marks are comments.
  mysql: new RegExp(
    [
      String.raw`/\*M?!\d*|/\*[^]*?\*/|\*/|(?:#|--(?=\s))[^\n]*`,
      escaped("'"),
      escaped('"'),
      doubled('`'),
    ].join('|'),
    'g',
  ),
};

/**
 * The SQL in lower case with comments blanked, strings as `'___'` and quoted names as `"___"`, so
 * that a user's text is never taken for a keyword. Every position matches the original.
 */
export function mask(sql: string, syntax: Syntax): string {
  return sql
    .replace(opaque[syntax], (text) => {
      const first = text[0];
      if ('-/#*'.includes(first)) return ' '.repeat(text.length);
      const isText = first === "'" || first === '$' || (first === '"' && syntax === 'mysql');
      const quote = isText ? "'" : '"';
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
