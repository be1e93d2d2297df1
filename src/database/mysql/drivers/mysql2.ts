import type { Socket } from 'node:net';
import { unrefable, type DriverConnection } from '../../drivers/kept-connection';
import { answerOf, roundFloats } from './driver';

type Fields = { name: string; columnType: number }[];
type Callback = (error: Error | null, result?: unknown, fields?: Fields) => void;

/** The part of the mysql2 package that we use. */
export interface Mysql2 {
  createConnection(options: object): {
    stream: Socket;
    on(event: 'error' | 'end', listener: () => void): void;
    connect(done: Callback): void;
    query(sql: string, values: unknown[] | undefined, done: Callback): void;
    execute(sql: string, values: unknown[], done: Callback): void;
    end(done: () => void): void;
  };
}

const call = (start: (done: Callback) => void): Promise<[unknown, Fields?]> =>
  new Promise((resolve, reject) =>
    start((error, result, fields) => (error ? reject(error) : resolve([result, fields]))),
  );

export async function connectMysql2(
  driver: Mysql2,
  options: object,
  binds: boolean,
  lost: () => void,
): Promise<DriverConnection> {
  const connection = driver.createConnection({
    ...options,
    charset: 'utf8mb4',
    ...(binds && { supportBigNumbers: true, maxPreparedStatements: 200 }),
  });
  connection.on('error', lost);
  connection.on('end', lost);
  await call((done) => connection.connect(done)).catch((error: unknown) => {
    connection.stream.destroy();
    throw error;
  });
  return {
    async query(sql, values) {
      if (!binds || !values?.length) {
        return answerOf((await call((done) => connection.query(sql, values, done)))[0]);
      }
      const [result, fields = []] = await call((done) => connection.execute(sql, values, done));
      const answer = answerOf(result);
      roundFloats(
        answer,
        fields.map(({ name, columnType }) => [name, columnType]),
      );
      return answer;
    },
    end: () => new Promise((resolve) => connection.end(resolve)),
    socket: unrefable(connection.stream),
  };
}
