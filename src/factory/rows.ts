// A plain row has no class to tell its model, and no flag to tell whether it is saved.
import { realmState } from '../support/realm-state';
import type { Model } from './adapter';

export interface RowFacts {
  model: Model;
  state: 'new' | 'saved' | 'stub';
}

/** For each row that was made or read for a factory or a matcher. */
export const rowFacts = realmState('rows', () => new WeakMap<object, RowFacts>());

/** Told of each row that a factory builds. */
export const builtRows = realmState<{ note?: (row: object) => void }>('built-rows', () => ({}));
