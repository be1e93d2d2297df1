import { realmState } from '../../support/realm-state';
import { Copy } from './copy';
import { shortNameOf } from '../store/names';
import { databaseSettings } from './settings';
import { isSameFile, isSameTarget, onSameServer } from './target';
import type { Target } from '../store/types';

/** Every database that this realm has used. */
export const copies = realmState('copies', (): Copy[] => []);

/** The project's databases: those that this realm uses, then those found when it was prepared. */
export function knownTargets(): Target[] {
  const inUse = copies.map(({ target }) => target);
  const prepared = (databaseSettings().instances ?? []).map(({ target }) => target);
  return [...inUse, ...prepared].filter(
    (target, at, all) => all.findIndex((other) => isSameTarget(other, target)) === at,
  );
}

export function copyFor(asked: Target): Copy {
  const isItsFile = (known: Target): boolean =>
    known.server === '' && isSameFile(asked.database, known.database);
  const target = (asked.server === '' && knownTargets().find(isItsFile)) || asked;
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

/** Resolves once each client knows which database it logs in to. Nothing if they all do. */
export function settleClients(): Promise<unknown> | undefined {
  const ways = new Set(copies.flatMap(({ clients }) => clients.map(({ settle }) => settle)));
  const settling = [...ways].flatMap((settle) => settle?.() ?? []);
  return settling.length > 0 ? Promise.all(settling) : undefined;
}
