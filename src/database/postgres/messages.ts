// The layout of the messages of PostgreSQL's protocol. Text is in Latin-1, which keeps every byte.

/** A startup message has no type. */
export function message(type: string, body: string): Buffer {
  const bytes = Buffer.from(`${type}\0\0\0\0${body}`, 'latin1');
  bytes.writeUInt32BE(bytes.length - type.length, type.length);
  return bytes;
}

export const isStartup = (bytes: Buffer): boolean =>
  bytes.length > 8 && bytes[0] === 0 && bytes.readUInt16BE(4) === 3;

export function startupSettings(bytes: Buffer): Map<string, string> {
  const pairs = bytes.toString('latin1', 8).matchAll(/([^\0]+)\0([^\0]*)\0/g);
  return new Map([...pairs].map(([, key, value]) => [key, value]));
}

/** Where the SQL starts and ends. `Q` is a simple query, `P` prepares a statement, and `B` binds one. */
export function rangeOfSql(type: 'Q' | 'P' | 'B', bytes: Buffer): [start: number, end: number] {
  const start = type === 'Q' ? 5 : bytes.indexOf(0, 5) + 1;
  return [start, type === 'B' ? start : bytes.indexOf(0, start)];
}
