import { AsyncLocalStorage } from 'node:async_hooks';
import type { QueryOptions, Sequelize, Transaction } from 'sequelize';

/** Has every query that `work` leads to, a hook's too, join one transaction, as under Sequelize's CLS. */
export function inTransaction<Result>(
  sequelize: Sequelize,
  first: string | undefined,
  work: () => Promise<Result>,
): Promise<Result> {
  const current = new AsyncLocalStorage<Transaction>();
  const own = Object.getOwnPropertyDescriptor(sequelize, 'query');
  const { query } = sequelize;
  const joining = (sql: string, options: QueryOptions = {}): unknown =>
    query.call(sequelize, sql, {
      ...options,
      transaction: options.transaction ?? current.getStore(),
    });

  return sequelize.transaction(async (transaction) => {
    if (first) await sequelize.query(first, { transaction, logging: false });
    Reflect.set(sequelize, 'query', joining);
    try {
      return await current.run(transaction, work);
    } finally {
      current.disable();
      if (own) Object.defineProperty(sequelize, 'query', own);
      else Reflect.deleteProperty(sequelize, 'query');
    }
  });
}
