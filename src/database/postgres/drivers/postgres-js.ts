// postgres.js, in its versions 3 and 4. It hides a socket that it opens itself, so it is given one.
import { once } from 'node:events';
import net from 'node:net';
import tls from 'node:tls';
import { CONNECT_TIMEOUT_MS, type Answer } from '../../drivers/kept-connection';
import type { Login } from '../../store/types';
import { keepDriversTimers } from '../../work/driver-ticks';
import { message } from '../wire/messages';
import type { Options, PostgresDriver } from './driver';

type Result<Row> = Row[] & { count: number | null; columns?: { name: string }[] | null };
type RawResult = Result<(Buffer | null)[]>;
type Query = Promise<Result<Answer['rows'][number]>> & { raw(): Promise<RawResult | RawResult[]> };

interface Sql {
  unsafe(sql: string, values?: unknown[]): Query;
  typed(value: unknown, type: number): unknown;
  end(options: { timeout: number }): Promise<void>;
}

export type PostgresJs = (options: object) => Sql;

const SSL_REQUEST = message('', '\x04\xd2\x16\x2f');

/** postgres.js would take a string for a value to convert, where pg sends it as the value's text. */
const unlessText = (to: number, serialize: (value: never) => string) => ({
  to,
  serialize: (value: unknown) => (typeof value === 'string' ? value : serialize(value as never)),
});
const TYPES = {
  boolean: unlessText(16, String),
  json: unlessText(114, JSON.stringify),
  jsonb: unlessText(3802, JSON.stringify),
  date: unlessText(1082, (date: Date) => date.toISOString()),
  timestamp: unlessText(1114, (date: Date) => date.toISOString()),
  timestamptz: unlessText(1184, (date: Date) => date.toISOString()),
};

async function openSocket(options: Login['options']): Promise<net.Socket> {
  const { host = 'localhost', port = 5432, ssl } = options;
  const signal = AbortSignal.timeout(CONNECT_TIMEOUT_MS);
  const socket = host.startsWith('/')
    ? net.connect(`${host}/.s.PGSQL.${port}`)
    : net.connect({ host, port, noDelay: true });
  try {
    await once(socket, 'connect', { signal });
    if (!ssl) return socket;
    socket.write(SSL_REQUEST);
    const [answer] = (await once(socket, 'data', { signal })) as Buffer[];
    if (String(answer) !== 'S') throw new Error('The server does not support SSL connections');
    const servername = net.isIP(host) ? undefined : host;
    const secure = tls.connect({ socket, host, servername, ...(ssl as object) });
    await once(secure, 'secureConnect', { signal });
    return secure;
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

/** One session. The driver may not open another behind our back, which would lack its settings. */
async function open(postgres: PostgresJs, options: Options, more: object) {
  keepDriversTimers();
  const socket = await openSocket(options);
  const unused = [socket];
  const sql = postgres({
    host: 'localhost',
    user: options.user,
    pass: options.password,
    database: options.database,
    socket: () => unused.pop() ?? Promise.reject(new Error('The server closed the connection.')),
    ssl: false,
    max: 1,
    idle_timeout: null,
    max_lifetime: null,
    onnotice: () => {},
    ...more,
  });
  try {
    // It logs in only for a statement, and an empty one counts as none.
    await sql.unsafe(';');
  } catch (error) {
    socket.destroy();
    throw error;
  }
  return { sql, socket };
}

function textOf(answer: RawResult | RawResult[]): Answer {
  const results = 'count' in answer ? [answer] : answer;
  const rows = results.flatMap((result) =>
    Array.from(result, (row) =>
      Object.fromEntries(result.columns!.map(({ name }, at) => [name, row[at] && String(row[at])])),
    ),
  );
  return { rows, changed: results.at(-1)?.count ?? 0 };
}

export const postgresJs = (postgres: PostgresJs): PostgresDriver => ({
  async connect(options, asText, lost) {
    const { application_name = 'postgres.js', options: settings } = options;
    const { sql, socket } = await open(postgres, options, {
      connection: { application_name, ...(settings ? { options: settings } : {}) },
      types: TYPES,
      fetch_types: !asText,
      eager_types: !asText,
      onclose: lost,
    });
    return {
      async query(text, values = []) {
        if (asText) return textOf(await sql.unsafe(text, values).raw());
        // It would take an array for the type of its first element.
        const untyped = values.map((value) => (Array.isArray(value) ? sql.typed(value, 0) : value));
        const result = await sql.unsafe(text, untyped);
        return { rows: [...result], changed: result.count ?? 0 };
      },
      end: () => sql.end({ timeout: 1 }),
      socket,
    };
  },

  async logIn(options, { user, database, ...connection }) {
    const more = { connection, fetch_types: false };
    const { socket } = await open(postgres, { ...options, user, database }, more);
    return socket.removeAllListeners('data');
  },
});
