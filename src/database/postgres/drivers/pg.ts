import type { Socket } from 'node:net';
import { CONNECT_TIMEOUT_MS, unrefable, type Answer } from '../../drivers/kept-connection';
import type { PostgresDriver } from './driver';

interface Result {
  rows?: Answer['rows'];
  rowCount: number | null;
}

/** The part of the pg package that we use. test/connections/drivers.test.mjs guards it. */
export interface Pg {
  Client: new (options: object) => {
    connection?: { stream?: Socket };
    getStartupConf(): Record<string, string>;
    on(event: 'error' | 'end', listener: () => void): void;
    connect(): Promise<void>;
    query(sql: string, values?: unknown[]): Promise<Result | Result[]>;
    end(): Promise<void>;
  };
}

/** The application may have changed the driver's parsers, which are global. */
const AS_TEXT = { getTypeParser: () => (text: string) => text };

export const pg = ({ Client }: Pg): PostgresDriver => ({
  async connect(options, asText, lost) {
    const client = new Client({
      ...options,
      ...(asText && { types: AS_TEXT, connectionTimeoutMillis: CONNECT_TIMEOUT_MS }),
      keepAlive: true,
    });
    client.on('error', lost);
    client.on('end', lost);
    try {
      await client.connect();
    } catch (error) {
      // After a login that the client itself gave up, the socket is still open.
      client.connection?.stream?.destroy?.();
      throw error;
    }
    return {
      async query(sql, values) {
        const results = [await client.query(sql, values)].flat();
        const rows = results.flatMap(({ rows }) => rows ?? []);
        return { rows, changed: results.at(-1)!.rowCount ?? 0 };
      },
      end: () => client.end(),
      socket: unrefable(client.connection?.stream),
    };
  },

  async logIn(options, startup) {
    const client = new Client({ ...options, user: startup.user });
    client.getStartupConf = () => startup;
    client.on('error', () => {});
    await client.connect();
    return client.connection!.stream!.removeAllListeners('data');
  },
});
