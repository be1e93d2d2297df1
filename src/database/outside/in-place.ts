// Where the tests run in the configured database itself, only the ORM's one connection is rolled
// back. Any other may read.
import { currentScope } from '../../scope/stack';
import { excerpt, IsolationError } from '../errors';
import { describeTarget } from '../template/target';
import type { Target } from '../store/types';
import { openScope } from '../work/leftovers';

export function writeInPlace(target: Target, sql?: string): IsolationError {
  return new IsolationError(
    `Another connection tried to write to ${describeTarget(target)}, where nothing ` +
      `would undo that, and was refused.\n${sql ? `  statement  ${excerpt(sql)}\n` : ''}` +
      "Send it through your models, or work on a copy: run under a test runner, without `database: 'configured'`.",
  );
}

/** Also fails the running test, since the application may swallow the error. */
export function refuseWriteInPlace(target: Target, sql?: string): IsolationError {
  const error = writeInPlace(target, sql);
  openScope(currentScope())?.fail(error);
  return error;
}
