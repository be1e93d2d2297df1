import { databaseWords, driverErrorIn } from '../derive/refusal/words';
import { chainOf } from '../factory';
import { fixFor } from '../derive/refusal/fixes';
import { orms } from '../orm/orms';
import type { Objection } from '../orm/tooling';
import { FactoryError } from '../support/factory-error';
import { subjectOf, type Case } from './cases';
import type { Failure, Finding } from './report';
import { ServiceRefusedError } from './services';
import { LintTimeoutError } from './trials';

type Account = Pick<Finding, 'message' | 'fix'>;

/** Nothing for an error that is not of a model's validation. */
export function objectionsIn(error: unknown): Objection[] | undefined {
  return orms()
    .map((orm) => orm.tooling?.().objectionsIn?.(error))
    .find(Boolean);
}

function lineOf({ message, path, value, isMissing }: Objection): string {
  if (isMissing) return message;
  const shown = /^(string|number|boolean)$/.test(typeof value)
    ? JSON.stringify(typeof value === 'string' ? value.slice(0, 80) : value)
    : undefined;
  return shown ? `${message} (${path} is ${shown.slice(0, 80)})` : `${message} (${path})`;
}

/** `whose` is how the factory at fault is referred to. */
export function accountOf(error: Error, whose: string): Account {
  if (error instanceof LintTimeoutError) {
    const fix =
      'Look for a promise that never settles in its hooks and attributes, or name it in `lint.except`.';
    return { message: error.message, fix };
  }
  if (error instanceof ServiceRefusedError) {
    const fix =
      "To have it tried, mock the module that connects in one of the runner's setup files. Or name " +
      'the factory in `lint.except`.';
    return { message: error.message, fix };
  }
  const lines = objectionsIn(error)?.map(lineOf) ?? [
    databaseWords(error),
    driverErrorIn(error)?.detail,
  ];
  if (lines[0]) return { message: lines.filter(Boolean).join('\n'), fix: fixFor(error, whose) };
  // The report gives the place and the chain itself.
  if (error instanceof FactoryError)
    return { message: error.message.replace(/\n {2}in {6}.*/, '').trimEnd() };
  return { message: error.name === 'Error' ? error.message : `${error.name}: ${error.message}` };
}

export function failureOf(thrown: unknown, tried: Case): Failure {
  const isError = typeof (thrown as Error | undefined)?.message === 'string';
  const error = isError
    ? (thrown as Error)
    : { name: 'Error', message: `It threw ${String(thrown)}` };
  const chain = chainOf(thrown);
  const nested = chain?.includes(' > ') ?? false;
  const account = accountOf(error, nested ? "that factory's" : 'its');
  return {
    ...subjectOf(tried),
    ...account,
    error: error.name,
    chain: nested ? chain : undefined,
    stack: error.stack,
  };
}

/** What went wrong, without the values that differ from one record to the next. */
export function causeOf(thrown: unknown, { error, message }: Failure): string {
  const rules = objectionsIn(thrown)?.map(({ path, rule }) => `${path} ${rule}`);
  return rules?.join() ?? `${error} ${databaseWords(thrown) ?? message}`;
}
