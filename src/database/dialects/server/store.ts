import type { Dialect, Login, Store } from '../../provision/types';
import { MysqlStore } from '../mysql/store';
import { PostgresStore } from '../postgres/store';

export interface ServerStore extends Store {
  /** Rejects, saying why, if the configured database cannot be reached. */
  checkLogin(): Promise<void>;
}

export function openServerStore(dialect: Dialect, driver: object, login: Login): ServerStore {
  return dialect === 'postgres'
    ? new PostgresStore(driver, login)
    : new MysqlStore(dialect, driver, login);
}
