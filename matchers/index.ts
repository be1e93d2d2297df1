import './types';
import type { MatcherName } from './names';
import { awaited } from './support/awaited';
import { toBePersisted } from './to-be-persisted';
import { toBeSameRecord } from './to-be-same-record';
import { toBeSoftDeleted } from './to-be-soft-deleted';
import { toBeValidFactory } from './to-be-valid-factory';
import { toBeValidRecord } from './to-be-valid-record';
import { toChangeAttribute } from './to-change-attribute';
import { toChangeCount } from './to-change-count';
import { toContainRecord } from './to-contain-record';
import { toHaveDeleteRule } from './to-have-delete-rule';
import { toHaveRow } from './to-have-row';
import { toHaveRowCount } from './to-have-row-count';
import { toHaveValidationError } from './to-have-validation-error';
import { toMakeConstantQueries } from './to-make-constant-queries';
import { toMakeQueries } from './to-make-queries';
import { toMatchRecords } from './to-match-records';
import { toRequire } from './to-require';
import { toRequireUnique } from './to-require-unique';

/**
 * The matchers, for `expect.extend`. The Jest preset and the Vitest plugin add them by themselves.
 *
 * @example
 * expect.extend(matchers);
 */
export const matchers = {
  toBeValidFactory: awaited('toBeValidFactory', toBeValidFactory),
  toRequire: awaited('toRequire', toRequire),
  toRequireUnique: awaited('toRequireUnique', toRequireUnique),
  toHaveDeleteRule: awaited('toHaveDeleteRule', toHaveDeleteRule),
  toBeValidRecord: awaited('toBeValidRecord', toBeValidRecord),
  toHaveValidationError: awaited('toHaveValidationError', toHaveValidationError),
  toBePersisted: awaited('toBePersisted', toBePersisted),
  toBeSoftDeleted: awaited('toBeSoftDeleted', toBeSoftDeleted),
  toBeSameRecord,
  toContainRecord,
  toMatchRecords,
  toHaveRow: awaited('toHaveRow', toHaveRow),
  toHaveRowCount: awaited('toHaveRowCount', toHaveRowCount),
  toChangeCount: awaited('toChangeCount', toChangeCount),
  toChangeAttribute: awaited('toChangeAttribute', toChangeAttribute),
  toMakeQueries: awaited('toMakeQueries', toMakeQueries),
  toMakeConstantQueries: awaited('toMakeConstantQueries', toMakeConstantQueries),
} satisfies Record<MatcherName, unknown>;
