import type { ValidationError, ValidationErrorItem } from 'sequelize';
import { chainOf } from '../factory';
import { databaseWords } from '../sequelize/explain-error';
import type { AnyModel } from '../sequelize/internals';
import { parentAt } from '../sequelize/associations';
import { FactoryError } from '../support/factory-error';
import { subjectOf, type Case } from './cases';
import type { Failure, Finding } from './report';
import { LintTimeoutError } from './time-limit';

type Account = Pick<Finding, 'message' | 'fix'>;

const list = (names: string[]) => [...new Set(names)].map((name) => `\`${name}\``).join(', ');

function fixForNulls(items: ValidationErrorItem[], tried: Case, whose: string): string {
  const keys = items.map(({ instance, path }) => {
    const association = instance && parentAt(instance.constructor as AnyModel, path!);
    return association
      ? { name: association.name, text: `${association.name}: association()` }
      : { name: path!, text: path! };
  });
  const isSet = ({ name }: { name: string }) =>
    whose === 'its' && tried.factory.attributes.includes(name);
  if (keys.every(isSet))
    return `Give ${list(keys.map(({ name }) => name))} a value other than null.`;
  return `Add ${list(keys.map(({ text }) => text))} to ${whose} attributes, or set \`derive: true\`.`;
}

function ofValidation({ errors }: ValidationError, tried: Case, nested: boolean): Account {
  const whose = nested ? "that factory's" : 'its';
  const nulls = errors.filter(({ validatorKey }) => validatorKey === 'is_null');
  const lines = errors.map((item) => {
    const { message, path, value } = item;
    if (nulls.includes(item)) return message;
    const shown = /^(string|number|boolean)$/.test(typeof value)
      ? JSON.stringify(value)
      : undefined;
    return shown ? `${message} (${path} is ${shown.slice(0, 80)})` : `${message} (${path})`;
  });
  return {
    message: lines.join('\n'),
    fix: nulls.length > 0 ? fixForNulls(nulls, tried, whose) : undefined,
  };
}

const databaseFixes: [RegExp, string][] = [
  [
    /no such table|^relation .* does not exist|Table .* doesn't exist/,
    'Add a migration for it, or check the `schema` setting.',
  ],
  [
    /has no column|no such column|^column .* does not exist|Unknown column/,
    'Add a migration for the column, or take it out of the model.',
  ],
  [
    /NOT NULL constraint|violates not-null|doesn't have a default|cannot be null/,
    'The table requires what the model does not: give that column a value.',
  ],
  [/UNIQUE constraint|violates unique|Duplicate entry/, 'Give that column a sequence().'],
  [/foreign key constraint/i, 'Use association() in place of a fixed key.'],
];

function accountOf(error: Error & { parent?: Error }, tried: Case, nested: boolean): Account {
  if (error instanceof LintTimeoutError) {
    const fix =
      'Look for a promise that never settles in its hooks and attributes, or name it in `lint.except`.';
    return { message: error.message, fix };
  }
  if (error.name === 'SequelizeValidationError' && (error as ValidationError).errors?.length) {
    return ofValidation(error as ValidationError, tried, nested);
  }
  if (/^Sequelize/.test(error.name) && error.parent?.message) {
    const { detail, message } = error.parent as Error & { detail?: string };
    const said = (databaseWords(error) ?? message).replace(/^SQLITE_\w+: /, '');
    const fix = databaseFixes.find(([pattern]) => pattern.test(said))?.[1];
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
  const account = accountOf(error, tried, nested);
  return {
    ...subjectOf(tried),
    ...account,
    error: error.name,
    chain: nested ? chain : undefined,
    stack: error.stack,
  };
}
