// A tokenizer will do here, and unlike the parser it is small enough for each test file to load.
import jsTokens from 'js-tokens';

/** Whether a function or a class says `new Sequelize(`, also as a compiler respells that. */
export function makesSequelize(code: unknown): boolean {
  if (typeof code !== 'function') return false;
  const words = [...jsTokens(String(code))]
    .filter(({ type }) => !/WhiteSpace|LineTerminator|Comment/.test(type))
    .map(({ value }) => value);
  return words.some((word, at) => {
    if (word !== 'new') return false;
    let last = at + 1;
    while (words[last + 1] === '.') last += 2;
    return words[last]?.endsWith('Sequelize') && words[last + 1] === '(';
  });
}
