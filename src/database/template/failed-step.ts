import { FactoryError } from '../../support/factory-error';

interface Failure {
  message?: string;
  sql?: string;
  stack?: string;
  original?: { message?: string };
  errors?: { message?: string }[];
}

interface Details {
  /** The statement, for a driver whose errors lack it. */
  sql?: string;
  /** The fix for a statement that the database refused. */
  ifRefused?: string;
}

/** Names the step of building a template that threw, with the database's own words. */
export function failedStep(step: string, cause: unknown, details: Details = {}): Error {
  const { message, original, errors, sql = details.sql, stack } = Object(cause) as Failure;
  const said = [message ?? String(cause), original?.message, errors?.[0]?.message];
  const lines = [...new Set(said.filter(Boolean)), ...(sql ? [`in ${sql.slice(0, 500)}`] : [])];
  if (sql && details.ifRefused) lines.push(details.ifRefused);
  const error = new FactoryError(`${step} failed: ${lines.join('\n  ')}`, { cause });
  // The user's line is in the cause's frames, not in ours.
  const frames = stack?.match(/^\s+at .*/gm);
  if (frames) error.stack = [`FactoryError: ${error.message}`, ...frames].join('\n');
  return error;
}

export async function step<Result>(
  name: string,
  work: () => Result,
  ifRefused?: string,
): Promise<Awaited<Result>> {
  try {
    return await work();
  } catch (error) {
    throw failedStep(name, error, { ifRefused });
  }
}
