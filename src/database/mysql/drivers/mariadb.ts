import net from 'node:net';
import { unrefable, type DriverConnection } from '../../drivers/kept-connection';
import { answerOf, roundFloats } from './driver';

type Columns = { name(): string; columnType: number }[];

/** The part of the mariadb package that we use. */
export interface Mariadb {
  createConnection(options: object): Promise<{
    on(event: 'error', listener: () => void): void;
    query(sql: string, values?: unknown[]): Promise<unknown>;
    execute?(sql: string, values: unknown[]): Promise<{ meta?: Columns }>;
    end(): Promise<void>;
  }>;
}

/** It returns the socket, or gives it to `done`. */
type OpenSocket = (done: (error: unknown, socket?: net.Socket) => void) => net.Socket | undefined;

interface Options {
  host: string;
  port: number;
  socketPath?: string;
  stream?: OpenSocket;
}

export async function connectMariadb(
  driver: Mariadb,
  options: object,
  binds: boolean,
  lost: () => void,
): Promise<DriverConnection> {
  // The driver hides a socket that it opens itself.
  const { socketPath, ...others } = options as Options;
  const open =
    others.stream ??
    (() => (socketPath ? net.connect(socketPath) : net.connect(others.port, others.host)));
  let socket: net.Socket | undefined;
  const stream: OpenSocket = (done) => {
    const opened = open((error, given) => done(error, (socket = given)));
    return opened && (socket = opened);
  };
  const connection = await driver.createConnection({ ...others, stream });
  connection.on('error', lost);
  return {
    async query(sql, values) {
      // Version 2 prepares no statements.
      if (!binds || !values?.length || !connection.execute) {
        return answerOf(await connection.query(sql, values));
      }
      const result = await connection.execute(sql, values);
      const answer = answerOf(result);
      roundFloats(answer, result.meta?.map((column) => [column.name(), column.columnType]) ?? []);
      return answer;
    },
    end: () => connection.end(),
    socket: unrefable(socket),
  };
}
