import './types';
import { awaited } from './support/awaited';
import { toBePersisted } from './to-be-persisted';
import { toBeSameRecord } from './to-be-same-record';
import { toBeValidRecord } from './to-be-valid-record';
import { toChangeAttribute } from './to-change-attribute';
import { toChangeCount } from './to-change-count';
import { toContainRecord } from './to-contain-record';
import { toHaveValidationError } from './to-have-validation-error';
import { toMatchRecords } from './to-match-records';

/**
 * The matchers, for `expect.extend`. The Jest preset and the Vitest plugin add them by themselves.
 *
 * @example
 * expect.extend(matchers);
 */
export const matchers = {
  toBeValidRecord: awaited('toBeValidRecord', toBeValidRecord),
  toHaveValidationError: awaited('toHaveValidationError', toHaveValidationError),
  toBePersisted: awaited('toBePersisted', toBePersisted),
  toBeSameRecord,
  toContainRecord,
  toMatchRecords,
  toChangeCount: awaited('toChangeCount', toChangeCount),
  toChangeAttribute: awaited('toChangeAttribute', toChangeAttribute),
};
