import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { onTestFinished } from 'vitest';

/** Files on disk for one test, with nothing installed. `named` gives paths back as they were written. */
export function folder(files) {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'fj dossié ')));
  onTestFinished(() => fs.rmSync(root, { recursive: true, force: true }));
  const at = (file) => path.resolve(root, file);
  for (const [file, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(at(file)), { recursive: true });
    fs.writeFileSync(at(file), typeof text === 'string' ? text : JSON.stringify(text));
  }
  const named = (file) => file && (path.relative(root, file).replaceAll('\\', '/') || '.');
  return { root, at, named };
}
