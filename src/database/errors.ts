import { FactoryError } from '../support/factory-error';

/** The test's isolation could not be kept. It fails the test even if the application catches it. */
export class IsolationError extends FactoryError {}

/** What work left running by a finished test gets in place of an answer from the database. */
export class LeftoverWorkError extends FactoryError {}

/** The pinned connection, or the transaction on it, is gone. */
export class TransactionLostError extends IsolationError {
  constructor(cause: unknown) {
    super(
      'The database connection, or the transaction that holds this test’s rows, was lost: ' +
        `${messageOf(cause)}\nNothing was committed, and the next test starts clean. If the ` +
        'test means to do this, call useRealTransactions() at the top of its file or describe.',
      { cause },
    );
  }
}

export function messageOf(error: unknown): string {
  return (error as Error | undefined)?.message ?? String(error);
}

export function excerpt(sql: string): string {
  const line = sql.replace(/\s+/g, ' ').trim();
  return line.length > 200 ? `${line.slice(0, 200)}…` : line;
}

/** The failure for something that one connection inside one transaction cannot reproduce. */
export function unfaithful(reason: string, sql?: string): IsolationError {
  return new IsolationError(
    `${reason}\n${sql ? `  statement  ${excerpt(sql)}\n` : ''}` +
      'A test that is rolled back runs on one connection, which cannot reproduce this. ' +
      'Call useRealTransactions() at the top of this file or describe.',
  );
}
