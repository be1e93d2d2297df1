import { currentScope } from '../../scope/stack';
import { fs, path } from '../builtins';
import type { SnapshotStack } from '../restore/snapshot-stack';
import { copyPrefix, FREE, folderOf, newCopyName } from '../store/names';
import { databaseSettings } from './settings';
import { templateFor } from './target';
import type { Target } from '../store/types';

/** This realm's use of one database, from its first mention until `close`. */
export interface Checkout {
  name: string;
  template: string | undefined;
  /** Whether an earlier file left it behind, clean. */
  inherited: boolean;
  ready?: Promise<string>;
  isMade?: boolean;
  stack?: SnapshotStack;
  /** Whether it was used with no scope, which nothing undoes. */
  dirty: boolean;
}

function takeFreeCopy(template: string): string | undefined {
  const { site } = databaseSettings();
  const folder = folderOf(site);
  const prefix = copyPrefix(site, template);
  for (const file of fs.existsSync(folder) ? fs.readdirSync(folder) : []) {
    if (!file.startsWith(prefix) || !file.endsWith(FREE)) continue;
    try {
      fs.unlinkSync(path.join(folder, file));
      return file.slice(0, -FREE.length);
    } catch {
      // Another worker was quicker.
    }
  }
  return undefined;
}

/** Takes a copy that an earlier file left, or names a new one. */
export function checkOut(target: Target): Checkout {
  const { site, templates, closed } = databaseSettings();
  const built = templateFor(target, templates);
  const template = built?.startsFrom ?? built?.name;
  const free = template && (!closed || currentScope()) ? takeFreeCopy(template) : undefined;
  const name = free ?? newCopyName(site, target, template);
  return { name, template, inherited: free !== undefined, dirty: false };
}
