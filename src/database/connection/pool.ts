import type { DriverSettings } from '../rollback/stand-in';

export interface AcquireOptions {
  /** The id of the transaction that the connection is for. */
  uuid?: string;
  useMaster?: boolean;
}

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
  isAlive(connection: object): boolean;
  /** Gives nothing when there are none. */
  hooks(): PoolHooks | undefined;
  /** Lends a connection from outside the pool, which may have none to spare. */
  aside(work: (connection: never) => Promise<unknown>): Promise<void>;
  closeIdle(): Promise<void>;
  close(): Promise<void>;
  /** What asking a closed pool for a connection throws. */
  closedError(): Error;
}
