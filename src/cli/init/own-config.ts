import fs from 'node:fs';
import path from 'node:path';
import { quoted } from '../../derive/source-text';
import { importLine, specifier, type Style } from '../generate/model-import';
import { shown } from '../new-file';
import type { ModelsSetting } from './discover';

export interface Settings {
  models?: ModelsSetting;
  migrations?: string;
  /** Whether `sync()` comes before the migrations. */
  sync?: boolean;
  /** A glob of files of SQL, which come before the migrations. */
  sql?: string;
  /** A command in place of those, with the folder or glob that it reads. */
  command?: string;
  watch?: string;
  isExisting?: boolean;
  seeders?: string;
  undo?: 'file';
}

/** The factory-jest config that `init` is writing. It exists only while the defaults would not do. */
export class OwnConfig {
  settings: Settings = {};
  private readonly file: string;

  /** @param marksRoot Whether only this file makes its folder the root, for want of a package.json. */
  constructor(
    readonly root: string,
    private readonly style: Style,
    extension: string,
    private readonly marksRoot: boolean,
  ) {
    this.file = path.join(root, `factory-jest.config.${extension}`);
  }

  change(changes: Settings): void {
    const { models, migrations, sync, sql, command, watch, isExisting, seeders, undo } =
      Object.assign(this.settings, changes);
    const steps = [
      isExisting && "'existing'",
      command && `{ command: ${quoted(command)}, watch: ${this.literal(watch!)} }`,
      sql && `{ sql: ${this.literal(sql)} }`,
      migrations && `{ ${sync ? 'sync: true, ' : ''}migrations: ${this.literal(migrations)} }`,
    ].filter(Boolean);
    const entries = [
      models && `  models: ${this.modelsText(models)},`,
      steps.length > 0 && `  schema: ${steps.length > 1 ? `[${steps.join(', ')}]` : steps[0]},`,
      undo && `  undo: ${quoted(undo)},`,
      seeders && `  seed: { seeders: ${this.literal(seeders)} },`,
    ].filter(Boolean);
    if (entries.length === 0 && !this.marksRoot) return this.remove();
    const exported = this.style.moduleSystem === 'esm' ? 'export default' : 'module.exports =';
    const opening = importLine('{ defineConfig }', 'factory-jest', this.style);
    const body = entries.length === 0 ? '' : `\n${entries.join('\n')}\n`;
    fs.writeFileSync(this.file, `${opening}\n\n${exported} defineConfig({${body}});\n`);
  }

  /** What it holds now, if it exists. */
  text(): string | undefined {
    return fs.existsSync(this.file) ? fs.readFileSync(this.file, 'utf8') : undefined;
  }

  remove(): void {
    fs.rmSync(this.file, { force: true });
  }

  announce(): void {
    if (fs.existsSync(this.file)) console.log(`Wrote ${shown(this.file)}.`);
  }

  /** A path as the config spells it. */
  literal(file: string): string {
    return quoted(path.relative(this.root, file).split(path.sep).join('/'));
  }

  private modelsText(models: NonNullable<ModelsSetting>): string {
    if ('paths' in models) {
      const list = models.paths.map((file) => this.literal(file)).join(', ');
      return models.paths.length === 1 ? list : `[${list}]`;
    }
    const { file, name } = models;
    const call = models.is === 'function' ? '()' : '';
    const from = specifier(this.file, file, this.style);
    if (this.style.moduleSystem === 'cjs')
      return `() => require(${quoted(from)})${name ? `.${name}` : ''}${call}`;
    // Only TypeScript may name a TypeScript file by the `.js` that it compiles to.
    const exact =
      this.style.language === 'js' ? from.replace(/\.[cm]?js$/, path.extname(file)) : from;
    return `async () => (await import(${quoted(exact)})).${name ?? 'default'}${call}`;
  }
}
