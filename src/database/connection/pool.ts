import type { Lender } from '../rollback/engine';
import type { DriverSettings } from '../rollback/stand-in';

export interface AcquireOptions {
  /** The id of the transaction that the connection is for. */
  uuid?: string;
  useMaster?: boolean;
}

/** Who takes a connection: one statement, a transaction, or the application to use the driver itself. */
export type Purpose = 'statement' | 'transaction' | 'driver';

/** What the application runs around each taking of a connection, a stand-in's included. */
export interface PoolHooks {
  before(options: AcquireOptions | undefined): Promise<void>;
  after(connection: object, options: AcquireOptions | undefined): Promise<void>;
}

/** An ORM's instance's own connections, as they were before the router stood in front of them. */
export interface RealPool extends DriverSettings {
  acquire(options?: AcquireOptions): Promise<object>;
  release(connection: object): unknown;
  destroy(connection: object): Promise<void>;
  purposeOf(options: AcquireOptions | undefined): Purpose;
  /** Whether a connection was last taken for a transaction of the ORM's. */
  isForTransaction(connection: object): boolean;
  /** Whether the application sets each new connection up in a way of its own. */
  hasOwnSetup(): boolean;
  isAlive(connection: object): boolean;
  /** Gives nothing when there are none. */
  hooks(): PoolHooks | undefined;
  readonly aside: Lender;
  closeIdle(): Promise<void>;
  /** Has new connections take the place of those that nobody is using. */
  renew(): Promise<void>;
  close(): Promise<void>;
  /** What asking a closed pool for a connection throws. */
  closedError(): Error;
}
