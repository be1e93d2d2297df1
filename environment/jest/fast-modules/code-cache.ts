// V8's bytecode for the fast modules, kept between runs. V8 checks only a source's length and
// trusts the bytes, so each entry carries a hash of both.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import v8 from 'node:v8';
import vm from 'node:vm';

type Entries = Map<string, { hash: string; data: Buffer }>;

const NAME = `bytecode-${process.version}-${process.arch}`;

const hashOf = (source: string, data: Buffer): string =>
  createHash('sha1').update(source).update(data).digest('base64');

function readEntries(file: string): Entries {
  try {
    return new Map(v8.deserialize(fs.readFileSync(file)) as Entries);
  } catch {
    return new Map();
  }
}

export class CodeCache {
  private readonly file: string;
  private readonly entries: Entries;
  private readonly missing = new Map<string, { source: string; script: vm.Script }>();

  constructor(folder: string) {
    this.file = path.join(folder, NAME);
    this.entries = readEntries(this.file);
  }

  compile(source: string, filename: string): vm.Script {
    const { hash, data } = this.entries.get(filename) ?? {};
    const isCurrent = Buffer.isBuffer(data) && hash === hashOf(source, data);
    const script = new vm.Script(source, { filename, cachedData: isCurrent ? data : undefined });
    if (!isCurrent) this.missing.set(filename, { source, script });
    return script;
  }

  /** Called after a test file, so that the functions which it ran are compiled by now. */
  save(): void {
    if (this.missing.size === 0) return;
    for (const [filename, { source, script }] of this.missing) {
      const data = script.createCachedData();
      this.entries.set(filename, { hash: hashOf(source, data), data });
    }
    this.missing.clear();
    const draft = `${this.file}.${process.pid}`;
    try {
      fs.writeFileSync(draft, v8.serialize(this.entries));
      fs.renameSync(draft, this.file);
    } catch {
      // The next run compiles again.
      fs.rmSync(draft, { force: true });
    }
  }
}
