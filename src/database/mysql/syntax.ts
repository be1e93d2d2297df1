import { doubled, escaped, type Syntax } from '../sql/mask';

const { raw } = String;

export const syntax: Syntax = {
  // MySQL runs what stands in /*! ... */, so only those two marks are comments.
  opaque: new RegExp(
    [
      raw`/\*M?!\d*|/\*[^]*?\*/|\*/|(?:#|--(?=\s))[^\n]*`,
      escaped("'"),
      escaped('"'),
      doubled('`'),
    ].join('|'),
    'g',
  ),
  stringStarts: `'"`,
};

export const quote = (name: string): string => `\`${name.replaceAll('`', '``')}\``;
