import { FactoryError } from '../../support/factory-error';
import { digest, ownName } from '../template/names';
import type { CopyAccess, Snapshots } from '../commit/snapshots';
import type { Store } from '../template/store';
import type { Login } from '../template/types';
import {
  cannotCreate,
  codeOf,
  nothingToCopy,
  wordsOf,
  type AdminConnection,
} from '../connection/admin-connection';
import { databaseDigest } from './schema-digest';
import { dumpAndRestore } from './dump';
import { SNAPSHOT_SETTINGS } from './contents';
import { PostgresSnapshots } from './snapshots';
import { connectToPostgres } from './admin-connection';
import { quote, quoteText } from './syntax';

/** The two halves of an advisory lock's key. */
const lockKey = (token: string): number[] =>
  [0, 7].map((at) => parseInt(digest(`factory_jest ${token}`).slice(at, at + 7), 16));

export class PostgresStore implements Store {
  private readonly admin: AdminConnection;

  constructor(
    private readonly driver: object,
    private readonly login: Login,
  ) {
    this.admin = connectToPostgres(driver, login, ['postgres', 'template1', login.database]);
  }

  checkLogin(): Promise<void> {
    return this.inside(
      this.login.database,
      async (connection) => void (await connection.query('')),
    );
  }

  async list(): Promise<string[]> {
    const rows = await this.admin.query('SELECT datname FROM pg_database');
    return rows.map(({ datname }) => datname);
  }

  async create(name: string): Promise<void> {
    const [row] = await this.admin.query(
      `SELECT to_json(d) AS settings, pg_encoding_to_char(encoding) AS encoding
       FROM pg_database d WHERE datname = $1`,
      [this.login.database],
    );
    const like = { ...JSON.parse(row?.settings ?? '{}'), encoding: row?.encoding };
    const icu = like.datlocprovider === 'i' && (like.datlocale ?? like.daticulocale);
    const clauses = Object.entries({
      ENCODING: like.encoding,
      LC_COLLATE: like.datcollate,
      LC_CTYPE: like.datctype,
      LOCALE_PROVIDER: icu && 'icu',
      ICU_LOCALE: icu,
    }).flatMap(([key, value]) => (value ? `${key} ${quoteText(value)}` : []));
    // Nobody can be connected to template0, which would block the statement.
    await this.createDatabase(name, `TEMPLATE template0 ${clauses.join(' ')}`);
    await this.copySettings(this.login.database, name);
  }

  async clone(from: string, to: string): Promise<void> {
    await this.createDatabase(to, `TEMPLATE ${quote(from)}`);
    await this.copySettings(from, to);
  }

  async drop(name: string): Promise<void> {
    await this.evict(name);
    await this.admin.query(`DROP DATABASE IF EXISTS ${ownName(name)}`);
  }

  /** Ends the sessions on one of our databases. */
  async evict(name: string): Promise<void> {
    await this.admin.query(
      `SELECT pg_terminate_backend(pid) FROM pg_stat_activity
       WHERE datname = $1 AND backend_type = 'client backend'`,
      [ownName(name)],
    );
  }

  /** A clone is quicker and needs no tools, but takes the owner's role and an idle database. */
  async cloneConfigured(to: string): Promise<string> {
    const { database } = this.login;
    const stamp = await this.stampConfigured();
    if (stamp === undefined) throw nothingToCopy(this.login);
    const visitors = await this.admin.query(
      `SELECT FROM pg_stat_activity
       WHERE datname = $1 AND pid <> pg_backend_pid() AND usename IS NOT NULL`,
      [database],
    );
    const ways = [
      () => this.clone(database, to),
      () => this.create(to).then(() => dumpAndRestore(this.login, to)),
    ];
    const reasons: string[] = [];
    for (const way of visitors.length > 0 ? ways.reverse() : ways) {
      try {
        await way();
        return stamp;
      } catch (error) {
        if (error instanceof FactoryError) throw error;
        reasons.push(wordsOf(error, this.login));
        await this.drop(to);
      }
    }
    throw new FactoryError(
      `\`schema: 'existing'\` could not copy "${database}":\n  ${reasons.join('\n  ')}\n` +
        "  Close the other sessions on it, or install a pg_dump as new as the server's version.",
    );
  }

  async stampConfigured(): Promise<string | undefined> {
    const id = await this.stamp(this.login.database);
    return id && digest(id + (await this.inside(this.login.database, databaseDigest)));
  }

  /** Sequelize makes neither schemas nor extensions, so they are usually made by hand. */
  async prepareSync(name: string, schemas: string[]): Promise<void> {
    const extensions = await this.inside(this.login.database, (connection) =>
      connection.query(
        `SELECT extname, nspname FROM pg_extension e JOIN pg_namespace n ON n.oid = extnamespace
         WHERE extname <> 'plpgsql' ORDER BY e.oid`,
      ),
    ).catch(() => []);
    if (schemas.length + extensions.length === 0) return;
    await this.inside(name, async (connection) => {
      for (const schema of [...schemas, ...extensions.map(({ nspname }) => nspname)]) {
        if (schema.startsWith('pg_')) continue;
        await connection.query(`CREATE SCHEMA IF NOT EXISTS ${quote(schema)}`);
      }
      for (const { extname, nspname } of extensions) {
        // One that the role may not install matters only if a model needs it, and sync() says so.
        await connection
          .query(`CREATE EXTENSION IF NOT EXISTS ${quote(extname)} SCHEMA ${quote(nspname)}`)
          .catch(() => undefined);
      }
    });
  }

  /** One session on a template would block every clone. */
  async seal(name: string): Promise<void> {
    await this.admin.query(`ALTER DATABASE ${ownName(name)} ALLOW_CONNECTIONS false`);
    await this.evict(name);
  }

  async stamp(name: string): Promise<string | undefined> {
    const [row] = await this.admin.query(
      "SELECT oid || ' ' || datallowconn AS stamp FROM pg_database WHERE datname = $1::text::name",
      [name],
    );
    return row?.stamp;
  }

  async hold(token: string): Promise<void> {
    await this.admin.query('SELECT pg_advisory_lock_shared($1::int, $2::int)', lockKey(token));
  }

  async isHeld(token: string): Promise<boolean> {
    const locks = await this.admin.query(
      "SELECT FROM pg_locks WHERE locktype = 'advisory' AND classid = $1 AND objid = $2",
      lockKey(token),
    );
    return locks.length > 0;
  }

  snapshots(copy: CopyAccess): Snapshots {
    const connect = (database: string): AdminConnection =>
      connectToPostgres(this.driver, this.login, [database], SNAPSHOT_SETTINGS);
    return new PostgresSnapshots(this, connect, copy);
  }

  close(): Promise<void> {
    return this.admin.close();
  }

  private async createDatabase(name: string, clauses: string): Promise<void> {
    try {
      await this.admin.query(`CREATE DATABASE ${ownName(name)} ${clauses}`);
    } catch (error) {
      if (codeOf(error) !== '42501') throw error;
      const [role] = await this.admin.query(
        'SELECT rolname, rolcreatedb FROM pg_roles WHERE rolname = current_user',
      );
      if (role.rolcreatedb === 't') throw error;
      throw cannotCreate(this.login, `ALTER ROLE ${quote(role.rolname)} CREATEDB;`);
    }
  }

  /** What `ALTER DATABASE ... SET` stored, such as `search_path`, is no part of a clone. */
  private async copySettings(from: string, to: string): Promise<void> {
    const settings = await this.admin.query(
      `SELECT unnest(setconfig) AS setting
       FROM pg_db_role_setting JOIN pg_database d ON d.oid = setdatabase
       WHERE datname = $1 AND setrole IN (0, (SELECT oid FROM pg_roles WHERE rolname = user))
       ORDER BY setrole`,
      [from],
    );
    for (const { setting } of settings) {
      const [key, value] = setting.split(/=(.*)/s);
      if (key === 'default_transaction_read_only') continue;
      // The stored text of a list is not valid in SET. A setting may also be for superusers alone.
      await this.admin
        .query(
          `SELECT set_config(${quoteText(key)}, ${quoteText(value)}, true);
           ALTER DATABASE ${ownName(to)} SET ${key.split('.').map(quote).join('.')} FROM CURRENT`,
        )
        .catch(() => undefined);
    }
    // No copy outlives a crash.
    await this.admin.query(`ALTER DATABASE ${ownName(to)} SET synchronous_commit = off`);
  }

  private async inside<Result>(
    database: string,
    work: (connection: AdminConnection) => Promise<Result>,
  ): Promise<Result> {
    const connection = connectToPostgres(this.driver, this.login, [database]);
    return work(connection).finally(() => connection.close());
  }
}
