import * as explaining from '../explain-error';
import type { ErrorReader } from '../orm';
import { row } from '../../factory/errors/errors';
import { databaseWords } from './database-words';
import { schemaAdviceFor } from './schema-advice';

interface SequelizeError extends Error {
  parent?: { message?: string; detail?: string; sqlMessage?: string };
  errors?: { message?: string }[];
  sql?: string;
}

const LONGEST_SQL = 300;

function databaseRows({ message, parent, errors, sql }: SequelizeError): string {
  const said = [databaseWords({ parent }), parent?.detail];
  const reasons = Array.isArray(errors) ? errors.map((item) => item?.message) : [];
  const unsaid = [...new Set([...said, ...reasons])].filter(
    (text) => text && !message.includes(text),
  );
  const statement = sql && sql.length > LONGEST_SQL ? `${sql.slice(0, LONGEST_SQL)}...` : sql;
  return unsaid.map((text) => row('reason', text)).join('') + row('sql', statement);
}

export const sequelizeErrors: ErrorReader = {
  isOwn: ({ name }) => /^Sequelize/.test(name),
  reasons: databaseRows,
  fixFor: schemaAdviceFor,
  reword({ message }) {
    const [, driver] = /^Please install (\S+) package manually$/.exec(message) ?? [];
    return driver && `Sequelize cannot find the "${driver}" driver. Run \`npm install ${driver}\`.`;
  },
};

export const explanationOf = (error: unknown): string =>
  explaining.explanationOf(error, [sequelizeErrors]);
export const explainError = (error: unknown): void =>
  explaining.explainError(error, [sequelizeErrors]);
