import type { Syntax } from '../sql/mask';
import type { Lender } from './engine';
import type { DriverError } from './statement';

/** What an ORM says as it asks for a connection. Only its own pool reads it. */
export type AcquireOptions = object;

/** Who takes a connection: one statement, a transaction, or the application to use the driver itself. */
export type Purpose = 'statement' | 'transaction' | 'driver';

/** What the application runs around each taking of a connection. */
export interface PoolHooks {
  before(options: AcquireOptions | undefined): Promise<void>;
  after(connection: object, options: AcquireOptions | undefined): Promise<void>;
}

/** An ORM's instance's own connections, as they were before the router stood in front of them. */
export interface RealPool {
  acquire(options?: AcquireOptions): Promise<object>;
  /** Takes a connection that can write, for a use of ours. */
  acquireWriter(): Promise<object>;
  release(connection: object): unknown;
  /** Rolls back what is open on the connection, and has nobody else get it as it is. */
  destroy(connection: object): Promise<void>;
  purposeOf(options: AcquireOptions | undefined): Purpose;
  /** The id of the transaction that a connection is asked for. */
  transactionOf(options: AcquireOptions | undefined): string | undefined;
  /** The property of a connection in which the ORM keeps that id. */
  readonly transactionKey: string;
  /** The database's, with what the ORM wraps around its statements. */
  readonly syntax: Syntax;
  /** The options that decide how its connections behave. */
  settings(): object;
  /** Whether the application also sets each new connection up in a way of its own. */
  hasOwnSetup(): boolean;
  isAlive(connection: object): boolean;
  /** Gives nothing when there are none. */
  hooks(): PoolHooks | undefined;
  causeOf(error: unknown): DriverError;
  readonly aside: Lender;
  closeIdle(): Promise<void>;
  /** Has new connections take the place of those that are not `held`. */
  renew(held: object[]): Promise<void>;
  close(): Promise<void>;
  /** What asking a closed pool for a connection throws. */
  closedError(): Error;
}
