import { FactoryError } from '../../../../support/factory-error';

interface Failure {
  message?: string;
  sql?: string;
  stack?: string;
  original?: { message?: string };
  errors?: { message?: string }[];
}

/** Names the step of building a template that threw, with the database's own words. `ifRefused` is the fix for a statement that it refused. */
export function failedStep(step: string, cause: unknown, ifRefused?: string): Error {
  const { message, original, errors, sql, stack } = Object(cause) as Failure;
  const said = [message ?? String(cause), original?.message, errors?.[0]?.message];
  const lines = [...new Set(said.filter(Boolean)), ...(sql ? [`in ${sql.slice(0, 500)}`] : [])];
  if (sql && ifRefused) lines.push(ifRefused);
  const error = new FactoryError(`${step} failed: ${lines.join('\n  ')}`, { cause });
  // The user's line is in the cause's frames, not in ours.
  const frames = stack?.match(/^\s+at .*/gm);
  if (frames) error.stack = [`FactoryError: ${error.message}`, ...frames].join('\n');
  return error;
}
