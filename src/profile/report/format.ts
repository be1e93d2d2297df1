export function formatCount(count: number): string {
  return count.toLocaleString('en-US');
}

/** `1 test`, `1,200 tests` */
export function countOf(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function formatTime(milliseconds: number): string {
  if (milliseconds >= 999.5) return `${(milliseconds / 1000).toFixed(2)} s`;
  return `${milliseconds.toFixed(milliseconds < 9.95 ? 1 : 0)} ms`;
}

export function shareOf(part: number, whole: number): number {
  return whole > 0 ? part / whole : 0;
}

export function formatShare(share: number): string {
  return `${Math.round(share * 100)}%`;
}

/** Spells out the characters of a name that would drive a terminal or reorder the text around. */
export function printable(text: string): string {
  return text
    .replace(
      /[\p{Control}\p{Bidi_Control}\p{Surrogate}\u2028\u2029]/gu,
      (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
    )
    .replaceAll('\\u000a', '\\n');
}
