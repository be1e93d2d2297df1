import { comments, doubled, type Syntax } from '../sql/mask';

export const syntax: Syntax = {
  opaque: new RegExp(
    [comments, doubled("'"), doubled('"'), doubled('`'), String.raw`\[[^\]]*\]`].join('|'),
    'g',
  ),
  stringStarts: "'",
};
