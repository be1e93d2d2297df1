import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

/** Where to listen for our own processes. Remove `folder` afterwards. */
export function newSocketAddress(): { folder: string; address: string } {
  // A socket's path is cut at about 100 bytes, without a word, and ours adds 12 to its folder's.
  const isTooLong = process.platform !== 'win32' && Buffer.byteLength(os.tmpdir()) > 85;
  const folder = fs.mkdtempSync(path.join(isTooLong ? '/tmp' : os.tmpdir(), 'fj-'));
  const address = path.join(process.platform === 'win32' ? '\\\\?\\pipe' : '', folder, 's');
  return { folder, address };
}
