import type { DriverConnection } from '../../drivers/kept-connection';

/** An open file, through either addon. */
export interface FileConnection extends DriverConnection {
  /** Runs a script. */
  exec(sql: string): Promise<void>;
  /** Goes through the backup API, which other connections notice like any commit. */
  overwriteWith(file: string): Promise<void>;
}
