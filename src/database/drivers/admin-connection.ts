import { FactoryError } from '../../support/factory-error';
import { KeptConnection, type Connect } from './kept-connection';
import { connectAs } from './owner';
import type { ServerAccess } from '../store/store';
import type { Login } from '../store/types';

export type Row = Record<string, string>;

/** A connection of our own to a server. It goes where it says, and gives each value as text. */
export class AdminConnection extends KeptConnection {
  constructor(connect: Connect) {
    super((lost) => connectAs('admin', () => connect(lost)));
  }

  async query(sql: string, values?: unknown[]): Promise<Row[]> {
    return (await this.send(sql, values)).rows as Row[];
  }
}

/** A session of our own that is otherwise as an application's, with its settings and its types. */
export function plainSession(
  dialect: { connect(access: ServerAccess, lost: () => void): ReturnType<Connect> },
  access: ServerAccess,
): KeptConnection {
  return new KeptConnection((lost) => connectAs('admin', () => dialect.connect(access, lost)));
}

/** The driver's code for an error. */
export const codeOf = (error: unknown): string => String((error as { code?: unknown }).code);

/** The driver's own words, less the password. */
export function wordsOf(error: unknown, { options: { password } }: Login): string {
  const { message, errors } = error as { message?: string; errors?: Error[] };
  // Node gives an error with no message when every address of a host refuses.
  const words = message || errors?.[0]?.message || codeOf(error);
  if (!password) return words;
  const escaped = password.replace(/[^\w\s]/g, (sign) => (sign > '~' ? sign : `\\${sign}`));
  return words.replace(new RegExp(`(?<![a-z\\d])${escaped}(?![a-z\\d])`, 'g'), '***');
}

/** The cause is left off: a driver's error may carry its settings. */
export function cannotConnect(product: string, login: Login, error: unknown): FactoryError {
  const { host = 'localhost', port, socketPath, user } = login.options;
  const refused = /^(28...|ER_(DB)?ACCESS_DENIED.*)$/.test(codeOf(error));
  const fix =
    refused || /password/i.test(wordsOf(error, login))
      ? 'Check the user name and password that the tests connect with.'
      : 'Start the server, or check the settings that the tests connect with.';
  const place = typeof socketPath === 'string' ? socketPath : `${host}:${port}`;
  const who = wordsOf({ message: user ? ` as "${user}"` : ' ' }, login).trimEnd();
  return new FactoryError(
    `Cannot connect to ${product} at ${place}${who}: ${wordsOf(error, login)}\n  ${fix}`,
  );
}

export function cannotCreate(login: Login, grant: string): FactoryError {
  return new FactoryError(
    `The role "${login.options.user}" may not create databases, and each worker needs its own.\n` +
      `  Either allow it: ${grant}\n` +
      "  or set `database: 'configured'` in factory-jest.config, to run the tests inside " +
      'rolled-back transactions on the configured database.',
  );
}

export function nothingToCopy(login: Login): FactoryError {
  return new FactoryError(
    `\`schema: 'existing'\` copies the configured database, but "${login.database}" does not ` +
      'exist on the server. Create it, or choose another `schema`.',
  );
}
