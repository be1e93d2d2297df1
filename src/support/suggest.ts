import { distance } from 'fastest-levenshtein';

/** ` Did you mean "admin"?` for the known name nearest to a typo, or `''` when none is near. */
export function didYouMean(typo: string, known: Iterable<string>): string {
  let nearest: string | undefined;
  let best = Math.max(2, Math.floor(typo.length / 3)) + 1;
  for (const name of known) {
    const edits = distance(typo.toLowerCase(), name.toLowerCase());
    if (edits < best && edits < Math.max(name.length, typo.length)) [nearest, best] = [name, edits];
  }
  return nearest === undefined ? '' : ` Did you mean "${nearest}"?`;
}
