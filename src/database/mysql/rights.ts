// Says which right is missing, where the server's own words do not lead to a fix.
import { FactoryError } from '../../support/factory-error';

const NEEDS_SUPER = 1419;

/** What to do about an error of the server's, if a right or a setting would mend it. */
export function adviceOn(error: unknown): string | undefined {
  if ((error as { errno?: number } | undefined)?.errno !== NEEDS_SUPER) return undefined;
  return (
    'While binary logging is on, only a user with SUPER may create a trigger or a function. ' +
    'Have an administrator of the test server run `SET GLOBAL log_bin_trust_function_creators = 1;` ' +
    '(`SET PERSIST` on MySQL, to last), or start that server with `--skip-log-bin`.'
  );
}

export function explainProgramRefusal(
  error: unknown,
  program: { kind: string; name: string },
): unknown {
  const advice = adviceOn(error);
  if (!advice) return error;
  return new FactoryError(
    `The ${program.kind.toLowerCase()} "${program.name}" cannot be made in a copy of the database.\n  ${advice}`,
  );
}

export function unreadableProgram(kind: string, name: string): FactoryError {
  return new FactoryError(
    `The ${kind.toLowerCase()} "${name}" cannot be copied: its definer is another user, and this one ` +
      'may not read its source.\n  Allow that: `GRANT SHOW_ROUTINE ON *.* TO ...` on MySQL, ' +
      'or `GRANT SELECT ON mysql.proc TO ...` on MariaDB.',
  );
}
