import type { Dialect } from '../dialect';
import type { Engine, SessionSettings } from '../rollback/engine';
import { runAsOurs } from '../work/flow';
import type { RealPool } from './pool';

/** One instance's pool, as a source of the pinned connection. */
export class ConnectionSource {
  /** Known once the instance has connected. */
  settings: SessionSettings | undefined;
  private introduction: Promise<void> | undefined;

  constructor(
    readonly dialect: Dialect,
    readonly pool: RealPool,
    readonly engine: Engine,
  ) {}

  async take(): Promise<object> {
    const options = { uuid: 'factory-jest', useMaster: true };
    const connection = await runAsOurs(() => this.pool.acquire(options));
    try {
      this.settings ??= await this.engine.settingsOf(connection as never);
    } catch (error) {
      await this.pool.destroy(connection);
      throw error;
    }
    return connection;
  }

  /**
   * Connects once, for an instance that will use another's connection. Its login is checked, it
   * learns the server's version and types, and we learn how it sets its sessions up.
   */
  introduce(): Promise<void> {
    if (!this.dialect.hasServer) this.settings = {};
    if (this.settings) return Promise.resolve();
    return (this.introduction ??= this.take()
      .then((connection) => void this.pool.release(connection))
      .finally(() => (this.introduction = undefined)));
  }
}
