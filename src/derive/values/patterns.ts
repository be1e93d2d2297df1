import type RandExp from 'randexp';
import type { Family } from '../series';

/** Whole numbers that look random, and are the same for the same seed. */
function scatter(seed: number): (low: number, high: number) => number {
  let state = Math.imul(seed + 1, 0x85ebca6b);
  return (low, high) => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return low + (((bits ^ (bits >>> 15)) >>> 0) % (high - low + 1));
  };
}

function membersOf(property: string): string {
  const member = new RegExp(property, 'u');
  let members = '';
  for (let code = 32; code < 0xd800 && members.length < 26 * 6; code++) {
    if (member.test(String.fromCharCode(code)))
      members += `\\u${code.toString(16).padStart(4, '0')}`;
  }
  return members;
}

/** randexp predates named groups, lookbehind and Unicode properties. */
function inOlderSyntax({ source, unicode }: RegExp): string {
  const groups = [...source.matchAll(/\\.|\[(?:\\.|[^\]])*\]|(\((?:\?<(\w+)>|(?!\?)))/g)]
    .filter((match) => match[1])
    .map((match) => match[2]);
  const older = source
    .replace(/\(\?<([=!])/g, '(?$1')
    .replace(/\(\?<\w+>/g, '(')
    .replace(/\\k<(\w+)>/g, (_, name: string) => `\\${groups.indexOf(name) + 1}`)
    // Whether a repetition is lazy does not change what it can match.
    .replace(/\\.|([*+?}])\?/g, (text, quantifier?: string) => quantifier ?? text);
  if (!unicode) return older;
  const property = /\\p\{[^}]+\}/gi;
  return older.replace(/\\p\{[^}]+\}|\\.|\[(?:\\.|[^\]])*\]/gi, (part) => {
    const spelled = part.replace(property, membersOf);
    return spelled === part || part.startsWith('[') ? spelled : `[${spelled}]`;
  });
}

/** The characters that a class or a dot may give: the most readable first. */
const alphabets = [['09', 'az', 'AZ'], ['!~'], [' ~', '\u00a1\ud7ff', '\uf900\uffee']];

function generator(pattern: RegExp, alphabet: string[]): RandExp | undefined {
  const Generator = require('randexp') as typeof RandExp;
  try {
    const made = new Generator(inOlderSyntax(pattern));
    made.defaultRange.subtract(0, 0xffff);
    for (const ends of alphabet) made.defaultRange.add(ends.charCodeAt(0), ends.charCodeAt(1));
    return made;
  } catch {
    // Syntax that it cannot read. Another family may still match.
    return undefined;
  }
}

/** How randexp is told to count `*`, `+` and `{n,}`, so that they can be told from other draws. */
const endless = 1_000_000;

/** One match, in which the last open-ended repetition is drawn out to reach `minLength`. */
function match(made: RandExp, index: number, minLength: number): string {
  let repetitions = 0;
  const draw = (stretched: number, by: number): string => {
    const [count, character] = [scatter(index), scatter(-1 - index)];
    repetitions = 0;
    made.max = endless;
    made.randInt = (low, high) => {
      if (high - low !== endless) return character(low, high);
      return count(low, low + (index % 2 === 0 ? 8 : 2)) + (++repetitions === stretched ? by : 0);
    };
    return made.gen();
  };
  const text = draw(0, 0);
  if (text.length >= minLength || repetitions === 0) return text;
  const last = repetitions;
  const gain = Math.max(1, draw(last, 1).length - text.length);
  return draw(last, Math.ceil((minLength - text.length) / gain));
}

/** Texts that match `pattern`, mostly: lookarounds are left to the caller's check. */
export function patternFamilies(pattern: RegExp, minLength = 0): Family[] {
  return alphabets.map((alphabet) => {
    let made: RandExp | undefined;
    const at = (index: number) => {
      made ??= generator(pattern, alphabet);
      // An empty match is valid, and of no use.
      return made && match(made, index, Math.max(minLength, 1));
    };
    return { at, scattered: true };
  });
}
