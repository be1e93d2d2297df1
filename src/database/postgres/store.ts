import { FactoryError } from '../../support/factory-error';
import { digest, ownName } from '../store/names';
import type { CopyAccess, Snapshots } from '../restore/snapshots';
import type { Outline } from '../store/outline';
import type { Store } from '../store/store';
import type { Login } from '../store/types';
import {
  cannotCreate,
  codeOf,
  nothingToCopy,
  wordsOf,
  type AdminConnection,
} from '../drivers/admin-connection';
import { databaseDigest } from './restore/schema-digest';
import { adviceOnDump, dumpAndRestore } from './dump';
import { SNAPSHOT_SETTINGS } from './restore/contents';
import { PostgresSnapshots } from './restore/snapshots';
import { connectToPostgres } from './admin-connection';
import { copySettings, localeClauses, readSettings } from './database-settings';
import { PostgresInheritance } from './inheritance';
import { readOutline } from './outline';
import { quote } from './syntax';

/** The two halves of an advisory lock's key. */
const lockKey = (token: string): number[] =>
  [0, 7].map((at) => parseInt(digest(`factory_jest ${token}`).slice(at, at + 7), 16));

export class PostgresStore implements Store {
  readonly inheritance: PostgresInheritance;
  private readonly admin: AdminConnection;

  constructor(
    private readonly driver: object,
    private readonly login: Login,
  ) {
    this.admin = connectToPostgres(driver, login, ['postgres', 'template1', login.database]);
    this.inheritance = new PostgresInheritance(login.database, this.inside.bind(this));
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
    const clauses = await localeClauses(this.admin, this.login.database);
    // Nobody can be connected to template0, which would block the statement.
    await this.createDatabase(name, `TEMPLATE template0 ${clauses}`);
    await copySettings(this.admin, this.login.database, name);
  }

  async clone(from: string, to: string): Promise<void> {
    await this.createDatabase(to, `TEMPLATE ${quote(from)}`);
    await copySettings(this.admin, from, to);
  }

  async drop(name: string): Promise<void> {
    await this.evict(name);
    await this.admin.query(`DROP DATABASE IF EXISTS ${ownName(name)}`);
  }

  async rename(from: string, to: string): Promise<void> {
    await this.admin.query(`ALTER DATABASE ${ownName(from)} RENAME TO ${ownName(to)}`);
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
      async () => {
        await this.create(to);
        this.inheritance.shortfalls = await dumpAndRestore(this.login, to);
      },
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
        `  ${adviceOnDump(reasons.join('\n'))}`,
    );
  }

  async stampConfigured(): Promise<string | undefined> {
    const id = await this.stamp(this.login.database);
    return id && digest(id + (await this.inside(this.login.database, databaseDigest)));
  }

  async stampInherited(): Promise<string> {
    const { database } = this.login;
    const { extensions, grants, defaultGrants } = await this.inheritance.read();
    // A table on which nothing was granted may come and go.
    const granted = grants.flatMap(({ sql }) => sql ?? []);
    const inherited = [
      await localeClauses(this.admin, database),
      await readSettings(this.admin, database),
      extensions,
      [...granted, ...defaultGrants].sort(),
    ];
    return digest(JSON.stringify(inherited));
  }

  outline(name: string): Promise<Outline> {
    return this.inside(name, readOutline);
  }

  async outlineConfigured(): Promise<Outline | undefined> {
    const { database } = this.login;
    return (await this.stamp(database)) ? this.outline(database) : undefined;
  }

  /** Making tables from models makes no schemas, so they are usually made by hand. */
  async prepareSync(name: string, schemas: string[]): Promise<void> {
    const creates = schemas
      .filter((schema) => !schema.startsWith('pg_'))
      .map((schema) => `CREATE SCHEMA IF NOT EXISTS ${quote(schema)}`);
    if (creates.length > 0) await this.inside(name, (inside) => inside.query(creates.join(';')));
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

  private async inside<Result>(
    database: string,
    work: (connection: AdminConnection) => Promise<Result>,
  ): Promise<Result> {
    const connection = connectToPostgres(this.driver, this.login, [database]);
    return work(connection).finally(() => connection.close());
  }
}
