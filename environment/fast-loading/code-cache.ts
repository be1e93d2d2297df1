// V8's bytecode for the fast modules, kept between runs. V8 checks only a source's length and
// trusts the bytes, so each entry has a hash of its source, and the file starts with its own.
import { hash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import v8 from 'node:v8';
import vm from 'node:vm';
import { threadId } from 'node:worker_threads';

type Entries = Map<string, { sourceHash: string; data: Buffer }>;

const NAME = `bytecode-${process.version}-${process.arch}`;

const HASH_LENGTH = 40;

const hashOf = (content: string | Buffer): string => hash('sha1', content);

function readEntries(file: string): Entries {
  try {
    const whole = fs.readFileSync(file);
    const body = whole.subarray(HASH_LENGTH);
    const isIntact = whole.toString('latin1', 0, HASH_LENGTH) === hashOf(body);
    return isIntact ? (v8.deserialize(body) as Entries) : new Map();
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

  has(filename: string): boolean {
    return this.entries.has(filename);
  }

  compile(source: string, filename: string): vm.Script {
    const { sourceHash, data } = this.entries.get(filename) ?? {};
    const isCurrent = sourceHash === hashOf(source);
    const script = new vm.Script(source, { filename, cachedData: isCurrent ? data : undefined });
    if (!isCurrent || script.cachedDataRejected) this.missing.set(filename, { source, script });
    return script;
  }

  /** Called after a test file, so that the functions which it ran are compiled by now. */
  save(): void {
    if (this.missing.size === 0) return;
    for (const [filename, { source, script }] of this.missing) {
      const data = script.createCachedData();
      this.entries.set(filename, { sourceHash: hashOf(source), data });
    }
    this.missing.clear();
    const draft = `${this.file}.${process.pid}-${threadId}`;
    try {
      const body = v8.serialize(this.entries);
      fs.writeFileSync(draft, Buffer.concat([Buffer.from(hashOf(body)), body]));
      fs.renameSync(draft, this.file);
    } catch {
      // The next run compiles again.
      fs.rmSync(draft, { force: true });
    }
  }
}
