import fs from 'node:fs';
import path from 'node:path';
import type { Config } from '../../config/config';
import { quoted } from '../../derive/source-text';
import type { ModelsSetting, SchemaSource, SeedSource } from '../../orm/adoption';
import { importLine, specifier, type Style } from '../generate/model-import';
import { shown } from '../new-file';

export interface Settings {
  models?: ModelsSetting;
  tables?: Config['tables'];
  /** `'empty'` is a function that makes no table. */
  schema?: SchemaSource['steps'] | 'empty';
  undo?: 'file';
  seed?: SeedSource['seed'];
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
    const { models, tables, schema = [], undo, seed } = Object.assign(this.settings, changes);
    const texts = {
      models: models && this.modelsText(models),
      tables: tables && this.textOf(tables),
      schema: schema === 'empty' ? '() => {}' : schema[0] && this.oneOrList(schema),
      undo: undo && quoted(undo),
      seed: seed && this.textOf(seed),
    };
    const entries = Object.entries(texts).flatMap(([key, text]) =>
      text ? `  ${key}: ${text},` : [],
    );
    if (entries.length === 0 && !this.marksRoot) return this.remove();
    const exported = this.style.moduleSystem === 'esm' ? 'export default' : 'module.exports =';
    const opening = importLine('{ defineConfig }', 'factory-jest', this.style);
    const body = entries.length === 0 ? '' : `\n${entries.join('\n')}\n`;
    fs.writeFileSync(this.file, `${opening}\n\n${exported} defineConfig({${body}});\n`);
  }

  hasCommand(): boolean {
    const { schema, seed } = this.settings;
    return [schema, seed].flat().some((step) => 'command' in Object(step));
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

  /** A value as the config spells it, where paths are relative. */
  textOf(value: unknown): string {
    if (Array.isArray(value)) return `[${value.map((each) => this.textOf(each)).join(', ')}]`;
    if (typeof value === 'object') {
      const entries = Object.entries(value!).filter(([, each]) => each !== undefined);
      return `{ ${entries.map(([key, each]) => `${key}: ${this.textOf(each)}`).join(', ')} }`;
    }
    if (typeof value !== 'string') return String(value);
    if (!path.isAbsolute(value)) return quoted(value);
    return quoted(path.relative(this.root, value).split(path.sep).join('/'));
  }

  private oneOrList(values: unknown[]): string {
    return this.textOf(values.length === 1 ? values[0] : values);
  }

  private modelsText(models: NonNullable<ModelsSetting>): string {
    if ('paths' in models) return this.oneOrList(models.paths);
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
