import { realmState } from '../../support/realm-state';
import { Copy } from './copy';
import { shortNameOf } from './names';
import { isSameTarget, onSameServer } from './target';
import type { Target } from './types';

/** Every database that this realm has used. */
export const copies = realmState('copies', (): Copy[] => []);

export function copyFor(target: Target): Copy {
  // A client made from another's settings carries the copy's name.
  const name = shortNameOf(target);
  let copy = copies.find(
    (known) =>
      isSameTarget(known.target, target) ||
      (onSameServer(known.target, target) && known.isNamed(name)),
  );
  if (!copy) copies.push((copy = new Copy(target)));
  return copy;
}
