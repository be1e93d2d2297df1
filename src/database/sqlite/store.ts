import { setTimeout as delay } from 'node:timers/promises';
import { FactoryError } from '../../support/factory-error';
import { fs } from '../builtins';
import type { CopyAccess, Snapshots } from '../restore/snapshots';
import { ownName } from '../store/names';
import type { Outline } from '../store/outline';
import type { Access, Store } from '../store/store';
import { fileOf } from './files';
import { OwnConnection } from './own-connection';
import { SqliteSnapshots } from './snapshots';
import { quote } from './syntax';

/** The files that together hold a database's contents. */
const PARTS = ['', '-wal', '-journal'];
/** A fresh clone is dated so, in seconds. Any write then shows, however soon it comes. */
const UNTOUCHED = 946_684_800;

function stampOf(file: string): string | undefined {
  const parts = PARTS.map((part) => fs.statSync(file + part, { throwIfNoEntry: false }));
  if (!parts[0]) return undefined;
  // A connection that only reads leaves an empty log.
  return parts.map((stats) => (stats?.size ? `${stats.size}@${stats.mtimeMs}` : '')).join();
}

function copyParts(from: string, to: string): void {
  for (const part of PARTS) {
    if (part && !fs.existsSync(from + part)) continue;
    fs.copyFileSync(from + part, to + part, fs.constants.COPYFILE_FICLONE);
  }
}

/** A folder of database files. It needs no driver, but for snapshots. */
export class SqliteStore implements Store {
  private readonly folder: string;
  private readonly configured: string;
  private readonly driver: object | undefined;

  constructor({ folder, login, driver }: Access) {
    [this.folder, this.configured, this.driver] = [folder, login.database, driver];
  }

  async checkLogin(): Promise<void> {
    if (this.configured === ':memory:' || fs.existsSync(this.configured)) return;
    throw new FactoryError(
      `There is no file "${this.configured}" for \`database: 'configured'\` to use. ` +
        'Remove that setting: on SQLite a copy needs no rights.',
    );
  }

  async list(): Promise<string[]> {
    // Any file counts, so that a stray journal or note is cleared too.
    return [...new Set(fs.readdirSync(this.folder).map((file) => file.split('.')[0]))];
  }

  async create(name: string): Promise<void> {
    this.createNow(name);
  }

  async clone(from: string, to: string): Promise<void> {
    this.cloneNow(from, to);
  }

  async drop(name: string): Promise<void> {
    this.dropNow(name);
  }

  makeNow(name: string, from: string | undefined): void {
    this.dropNow(name);
    if (from) this.cloneNow(from, name);
    else this.createNow(name);
  }

  /** Copies bytes: opening the file, even to read, may recover it or put other files beside it. */
  async cloneConfigured(to: string): Promise<string> {
    for (let tries = 0; tries < 50; tries++) {
      const before = await this.stampConfigured();
      if (before === undefined) {
        throw new FactoryError(
          `\`schema: 'existing'\` copies the configured database, but there is no file ` +
            `"${this.configured}". Create it, or choose another \`schema\`.`,
        );
      }
      try {
        await this.drop(to);
        await this.create(to);
        copyParts(this.configured, this.file(to));
        if (before === stampOf(this.configured)) return this.makeWritable(to, before);
      } catch (error) {
        // A journal comes and goes with each transaction.
        if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
      }
      await delay(20);
    }
    throw new FactoryError(`"${this.configured}" kept changing while it was copied. Run again.`);
  }

  async stampConfigured(): Promise<string | undefined> {
    return this.configured === ':memory:' ? undefined : stampOf(this.configured);
  }

  async outline(name: string): Promise<Outline> {
    const connection = new OwnConnection(this.driver!, this.file(name));
    try {
      const rows = await connection.all<{ owner: string; type: string; sql: string }>(
        `SELECT tbl_name AS owner, type, sql FROM sqlite_master
         WHERE sql NOT NULL AND tbl_name NOT GLOB 'sqlite_*' ORDER BY name`,
      );
      const outline: Outline = { tables: new Map(), filled: [] };
      for (const { owner, type, sql } of rows) {
        outline.tables.set(owner, (outline.tables.get(owner) ?? '') + sql);
        if (type !== 'table' || sql.startsWith('CREATE VIRTUAL')) continue;
        const found = await connection.all(`SELECT 1 FROM ${quote(owner)} LIMIT 1`);
        if (found.length > 0) outline.filled.push(owner);
      }
      return outline;
    } finally {
      await connection.close();
    }
  }

  /** The configured file is never opened, so it is read in a copy. */
  async outlineConfigured(spare: string): Promise<Outline | undefined> {
    if (!(await this.stampConfigured())) return undefined;
    await this.cloneConfigured(spare);
    return this.outline(spare).finally(() => this.drop(spare));
  }

  async stamp(name: string): Promise<string | undefined> {
    return stampOf(this.file(name));
  }

  isTouched(name: string): boolean {
    return !new RegExp(`^(\\d+@${UNTOUCHED}000)?,,$`).test(stampOf(this.file(name)) ?? '');
  }

  snapshots(copy: CopyAccess): Snapshots {
    if (!this.driver) throw new FactoryError('This process has no SQLite driver.');
    return new SqliteSnapshots(this, this.driver, this.folder, copy);
  }

  async close(): Promise<void> {}

  private createNow(name: string): void {
    fs.mkdirSync(this.folder, { recursive: true });
    fs.writeFileSync(this.file(name), '');
  }

  private cloneNow(from: string, to: string): void {
    if (!fs.existsSync(this.file(from))) {
      throw new FactoryError('The template database was deleted during the run. Run again.');
    }
    copyParts(this.file(from), this.file(to));
    fs.utimesSync(this.file(to), UNTOUCHED, UNTOUCHED);
  }

  private dropNow(name: string): void {
    for (const file of [...PARTS, '-shm'].map((part) => this.file(name) + part)) {
      if (fs.existsSync(file)) fs.rmSync(file, { force: true });
    }
  }

  private file(name: string): string {
    return fileOf(this.folder, ownName(name));
  }

  private makeWritable(name: string, stamp: string): string {
    const files = PARTS.map((part) => this.file(name) + part).filter(fs.existsSync);
    for (const file of files) fs.chmodSync(file, 0o600);
    return stamp;
  }
}
