// Statements that a driver or a query builder sends for itself. They count as none of a test's.

const GREETING = /^(SET |SELECT @@(?![^]*_database))[^(;]*$/i;
const VERSION = /^\s*select version\(\)( as version)?;?$/i;
/** postgres.js asks for the server's types and its role, in version 4 on any connection at any time. */
const OF_POSTGRES_JS =
  /^\s*(select (b\.oid, b\.typarray|oid::int, typelem::int|t\.oid::int, t\.typarray::int)\b|show transaction_read_only;\s*select)/;
/** An empty statement, which only shows that the connection works. */
const PING = /^[\s;]*$/;

/** Whether it is of those sent as part of connecting. It can reach no table, and reads nothing of a database. */
export const isGreeting = (sql: string): boolean => GREETING.test(sql);

export const isDriversQuestion = (sql: string, isNewConnection: boolean): boolean =>
  PING.test(sql) || OF_POSTGRES_JS.test(sql) || (isNewConnection && VERSION.test(sql));
