import { runAsOurs } from '../work/flow';
import { openThrough } from './drivers';
import type { FileConnection } from './drivers/driver';
import { quoteText } from './syntax';

const SETUP =
  'PRAGMA synchronous = OFF; PRAGMA foreign_keys = OFF; PRAGMA ignore_check_constraints = ON';

/** A connection of our own to one file, opened when it is needed. */
export class OwnConnection {
  private opened: FileConnection | undefined;
  private attached: string | undefined;

  constructor(
    private readonly driver: object,
    private readonly file: string,
  ) {}

  async exec(sql: string): Promise<void> {
    await (await this.open()).exec(sql);
  }

  async all<Row>(sql: string): Promise<Row[]> {
    return (await (await this.open()).query(sql)).rows as Row[];
  }

  /** Makes another file readable as `noted`. */
  async attach(file: string): Promise<void> {
    if (this.attached === file) return;
    const detach = this.attached ? 'DETACH noted;' : '';
    await this.exec(`${detach} ATTACH ${quoteText(file)} AS noted`);
    this.attached = file;
  }

  /** Other connections notice it like any commit. */
  async overwriteWith(file: string): Promise<void> {
    const connection = await this.open();
    await runAsOurs(() => connection.overwriteWith(file));
  }

  /** Rolls back what is unfinished. */
  async close(): Promise<void> {
    const { opened } = this;
    this.opened = this.attached = undefined;
    await opened?.end();
  }

  private async open(): Promise<FileConnection> {
    if (this.opened) return this.opened;
    const opened = (this.opened = await runAsOurs(() => openThrough(this.driver, this.file)));
    await opened.exec(SETUP);
    return opened;
  }
}
