import type { Dialect } from '../dialect';
import { flags } from '../store/flags';
import { connectThrough } from './drivers';
import { MysqlEngine } from './engine';
import { MysqlStore } from './store';
import { retarget } from './retarget';
import { quote, syntax } from './syntax';
import { wire } from './wire';

const LOGIN_OPTION =
  /^(ssl|socketPath|stream|host|port|localAddress|user|password.*|database|auth.*|.*Auth|enableCleartextPlugin|.*PublicKey.*)$/;

const INSERT_OBSTACLES = `SELECT
  (SELECT COUNT(*) FROM information_schema.triggers
    WHERE event_object_schema = DATABASE() AND event_object_table = :table)
  + (SELECT COUNT(*) = 0 FROM information_schema.tables
    WHERE table_schema = DATABASE() AND table_name = :table AND engine = 'InnoDB')
  + (@@auto_increment_increment <> 1) + (@@sql_mode NOT LIKE '%STRICT%') AS obstacles`;

/** The two dialects differ in their usual driver. Either driver reaches either server. */
function through(name: 'mysql' | 'mariadb'): Omit<Dialect, 'drivers'> {
  return {
    name,
    hasServer: true,
    syntax,
    inserts: {
      mostParameters: 4000,
      obstacles: INSERT_OBSTACLES,
      reports: 'firstId',
      spendsIds: true,
    },
    hasCaseSensitiveColumns: false,
    readsBigIntAsText: false,
    hasSchemas: false,
    narrowTable: { charset: 'utf8', collate: 'utf8_unicode_ci' },
    quote,
    placeholder: () => '?',
    connect: ({ driver, login: { database, options } }, lost) =>
      connectThrough(driver!, { ...options, database }, true, lost),
    isLoginOption: (key) => LOGIN_OPTION.test(key),
    retarget,
    catalogueReader: () => (require('./catalogue') as typeof import('./catalogue')).catalogueReader,
    wire: () => wire,
    locationOf: (_folder, name) => name,
    clientCommand({ login: { options } }, database) {
      const { host, port, socketPath: socket, user, password } = options;
      // Given `localhost`, the client would ignore the port for a socket.
      const place = socket ? { socket } : { protocol: 'tcp', host, port };
      return [name, ...flags({ ...place, user }), ...(password ? ['-p'] : []), database];
    },
    openStore: ({ driver, login }) => new MysqlStore(name, driver!, login),
    createEngine: (settings) => new MysqlEngine(name, settings),
  };
}

export const mysql: Dialect = { ...through('mysql'), drivers: ['mysql2', 'mariadb'] };
export const mariadb: Dialect = { ...through('mariadb'), drivers: ['mariadb', 'mysql2'] };
