export interface Token {
  readonly text: string;
  readonly at: number;
  /** A bare word in upper case, a sign as it is, and nothing for what is quoted or a variable. */
  readonly word: string;
  /** What it says, if it can be a name. Under ANSI_QUOTES a string in double quotes is one. */
  readonly name: string | undefined;
}

const { raw } = String;
const WORD = raw`[\w$\x80-\uffff]`;

function lexer(backslashEscapes: boolean): RegExp {
  const string = (quote: string): string =>
    backslashEscapes
      ? raw`(?:${quote}[^${quote}\\]*(?:\\[^][^${quote}\\]*)*${quote})+`
      : `(?:${quote}[^${quote}]*${quote})+`;
  // The server runs what stands in /*! ... */, so only the two marks are comments.
  const comment = raw`/\*M?!\d*|/\*[^]*?\*/|\*/(?!\*)|(?:#|--(?=[\0- ]|$))[^\n]*`;
  const quoted = [string("'"), string('"'), '(?:`[^`]*`)+', raw`@+(?:${WORD}|\.)*`].join('|');
  return new RegExp(raw`(${comment})|(${quoted})|(${WORD}+)|[^\0- ]`, 'g');
}

const lexers = { escaping: lexer(true), plain: lexer(false) };

function unquote(text: string): string | undefined {
  const [quote] = text;
  return '`"'.includes(quote) ? text.slice(1, -1).replaceAll(quote + quote, quote) : undefined;
}

/** Splits SQL as the server does, less comments. `backslashEscapes` is the session's mode. */
export function tokensOf(sql: string, backslashEscapes: boolean): Token[] {
  const tokens: Token[] = [];
  for (const match of sql.matchAll(backslashEscapes ? lexers.escaping : lexers.plain)) {
    const [text, comment, quoted, bare] = match;
    if (comment) continue;
    const word = quoted ? '' : text.toUpperCase();
    tokens.push({ text, at: match.index, word, name: quoted ? unquote(text) : bare });
  }
  return tokens;
}
