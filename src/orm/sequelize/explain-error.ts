import { framesOf } from '../../factory/errors/call-site';
import { chainOf } from '../../factory/errors/chain';
import { row } from '../../factory/errors/errors';
import { FactoryError } from '../../support/factory-error';
import { databaseWords } from './database-words';
import { fixFor } from '../../derive/refusal/fixes';
import { schemaAdviceFor } from './schema-advice';

interface SequelizeError extends Error {
  parent?: { message?: string; detail?: string; sqlMessage?: string };
  errors?: { message?: string }[];
  sql?: string;
}

const LONGEST_SQL = 300;

function databaseRows({ name, message, parent, errors, sql }: SequelizeError): string {
  if (!/^Sequelize/.test(name)) return '';
  const said = [databaseWords({ parent }), parent?.detail];
  const reasons = Array.isArray(errors) ? errors.map((item) => item?.message) : [];
  const unsaid = [...new Set([...said, ...reasons])].filter(
    (text) => text && !message.includes(text),
  );
  const statement = sql && sql.length > LONGEST_SQL ? `${sql.slice(0, LONGEST_SQL)}...` : sql;
  return unsaid.map((text) => row('reason', text)).join('') + row('sql', statement);
}

/** The lines that belong under an error's message: the database's words, and the factory chain. */
export function explanationOf(error: unknown): string {
  if (typeof (error as Error | undefined)?.message !== 'string') return '';
  const chain = error instanceof FactoryError ? undefined : chainOf(error);
  return (
    databaseRows(error as SequelizeError) +
    row('in', chain) +
    row('fix', schemaAdviceFor(error as Error) ?? fixFor(error))
  );
}

/**
 * Rewrites the head of an error's stack, which is what gets printed. Sequelize gives its database
 * errors the stack of another, blank error, so they would show no message at all.
 */
export function explainError(error: unknown): void {
  const explanation = explanationOf(error);
  const { name, message, stack = '' } = (error ?? {}) as Error;
  if (explanation === '' && !(/^Sequelize/.test(name) && !stack.includes(message))) return;
  if (typeof stack !== 'string') return;
  const head = `${name}: ${message}${explanation}`;
  Reflect.set(error as Error, 'stack', [head, ...framesOf(stack.replace(message, ''))].join('\n'));
}
