import { currentScope, originScope } from '../../scope/stack';
import { realmState } from '../../support/realm-state';
import type { TestWork } from '../drivers/destination';
import { IsolationError } from '../errors';
import { reportStatement, statementRuns } from '../statements';
import { hasEnded } from '../work/leftovers';

const dialects = (): typeof import('../dialects') => require('../dialects');

/** The scopes of the realm in which this module is evaluated. */
export const testWork: TestWork = {
  origin: () => originScope()?.undoneWith,
  current: () => currentScope()?.undoneWith,
  report(sql, dialect) {
    if (hasEnded(originScope())) return;
    reportStatement(sql, dialects().dialectNamed(dialect));
  },
  time: (sql, dialect, run) =>
    statementRuns.around ? statementRuns.around(sql, dialects().dialectNamed(dialect), run) : run(),
};

const told = realmState('failed-programs', () => ({ hasWarned: false }));

/** Not every program prints the name that it was given, and not every test shows its output. */
export function noteFailedProgram(program: string, isDenied: boolean): void {
  const advice =
    `"${program}" failed, and was kept from the configured database: factory-jest cannot ` +
    'redirect a program that is not Node, or that has lost NODE_OPTIONS. If it needs the ' +
    'database, hand it `await testDatabaseUrl()`.';
  const scope = currentScope();
  if (isDenied && scope) return scope.fail(new IsolationError(advice));
  if (!told.hasWarned && (scope || isDenied)) console.warn(`factory-jest: ${advice}`);
  told.hasWarned = true;
}
