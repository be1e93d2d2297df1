import type { ValidationError } from 'sequelize';
import { chainOf } from '../factory';
import { databaseWords } from '../orm/sequelize/database-words';
import { fixFor } from '../derive/refusal/fixes';
import { FactoryError } from '../support/factory-error';
import { subjectOf, type Case } from './cases';
import type { Failure, Finding } from './report';
import { ServiceRefusedError } from './services';
import { LintTimeoutError } from './trials';

type Account = Pick<Finding, 'message' | 'fix'>;

function ofValidation(error: ValidationError, whose: string): Account {
  const { errors } = error;
  const nulls = errors.filter(({ validatorKey }) => validatorKey === 'is_null');
  const lines = errors.map((item) => {
    const { message, path, value } = item;
    if (nulls.includes(item)) return message;
    const shown = /^(string|number|boolean)$/.test(typeof value)
      ? JSON.stringify(typeof value === 'string' ? value.slice(0, 80) : value)
      : undefined;
    return shown ? `${message} (${path} is ${shown.slice(0, 80)})` : `${message} (${path})`;
  });
  return {
    message: lines.join('\n'),
    fix: fixFor(error, whose),
  };
}

/** `whose` is how the factory at fault is referred to. */
export function accountOf(error: Error & { parent?: Error }, whose: string): Account {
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
  if (error.name === 'SequelizeValidationError' && (error as ValidationError).errors?.length) {
    return ofValidation(error as ValidationError, whose);
  }
  if (/^Sequelize/.test(error.name) && error.parent?.message) {
    const { detail, message } = error.parent as Error & { detail?: string };
    const said = (databaseWords(error) ?? message).replace(/^SQLITE_\w+: /, '');
    const fix = fixFor(error, whose);
    return { message: detail ? `${said}\n${detail}` : said, fix };
  }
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
  const { errors } = Object(thrown) as Partial<ValidationError>;
  if (error === 'SequelizeValidationError' && errors?.length) {
    return errors.map(({ path, validatorKey }) => `${path} ${validatorKey}`).join();
  }
  return `${error} ${databaseWords(thrown) ?? message}`;
}
