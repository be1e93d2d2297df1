import { realmState } from '../../support/realm-state';

/** Told of each record that `create` saves. Unlike a run listener, it may be on in every test. */
export const savedRecords = realmState<{ note?: (factory: string, record: object) => void }>(
  'saved-records',
  () => ({}),
);
