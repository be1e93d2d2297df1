/** The pattern of a JavaScript string or template. */
export const STRING = /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`(?:\\.|[^`\\])*`/.source;

/** A module's source with its comments blanked out, so that offsets still hold. */
export function withoutComments(source: string): string {
  // An escape outside a string is in a regular expression, where `\//` starts no comment.
  const tokens = new RegExp(String.raw`(${STRING}|\\.)|^#!.*|//.*|/\*[^]*?\*/`, 'g');
  return source.replace(tokens, (token, text?: string) => text ?? token.replace(/\S/g, ' '));
}
