import fs from 'node:fs';
import path from 'node:path';
import type { Config } from '../../config/config';
import { quoted } from '../../derive/source-text';
import type { ModelsSetting, SchemaSource, SeedSource } from '../../orm/adoption';
import { importLine, specifier, type Style } from '../generate/model-import';
import type { Address } from '../jobs/find-database';
import { shown } from '../new-file';
import { addressText, needsCode } from './address-text';

export interface Settings {
  models?: ModelsSetting;
  databaseUrl?: Address;
  tables?: Config['tables'];
  /** `'empty'` is a function that makes no table. */
  schema?: SchemaSource['steps'] | 'empty';
  undo?: 'file';
  seed?: SeedSource['seed'];
}

export interface Format {
  style: Style;
  extension: string;
}

/** The factory-jest config that `init` is writing. It exists only while the defaults would not do. */
export class OwnConfig {
  settings: Settings = {};

  /**
   * @param formats The usual one, and the one in JavaScript.
   * @param marksRoot Whether only this file makes its folder the root, for want of a package.json.
   */
  constructor(
    readonly root: string,
    private readonly formats: { usual: Format; plain: Format },
    private readonly marksRoot: boolean,
  ) {}

  private get format(): Format {
    const { databaseUrl } = this.settings;
    return this.formats[databaseUrl && needsCode(databaseUrl) ? 'plain' : 'usual'];
  }

  private get file(): string {
    return path.join(this.root, `factory-jest.config.${this.format.extension}`);
  }

  change(changes: Settings): void {
    this.remove();
    const {
      models,
      databaseUrl,
      tables,
      schema = [],
      undo,
      seed,
    } = Object.assign(this.settings, changes);
    const { style } = this.format;
    const address =
      databaseUrl &&
      addressText(databaseUrl, {
        style,
        literal: (file) => this.textOf(file),
        exportsOf: (file) => this.exportsOf(file),
      });
    const texts = {
      models: models && this.modelsText(models),
      databaseUrl: address?.value,
      tables: tables && this.textOf(tables),
      schema: schema === 'empty' ? '() => {}' : schema[0] && this.oneOrList(schema),
      undo: undo && quoted(undo),
      seed: seed && this.textOf(seed),
    };
    const entries = Object.entries(texts).flatMap(([key, text]) =>
      text ? `  ${key}: ${text},` : [],
    );
    if (entries.length === 0 && !this.marksRoot) return;
    const exported = style.moduleSystem === 'esm' ? 'export default' : 'module.exports =';
    const opening = [
      importLine('{ defineConfig }', 'factory-jest', style),
      ...(address?.lines ?? []),
    ].join('\n');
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
    if (this.format.style.moduleSystem === 'cjs')
      return `() => ${this.exportsOf(file)}${name ? `.${name}` : ''}${call}`;
    return `async () => ${this.exportsOf(file)}.${name ?? 'default'}${call}`;
  }

  private exportsOf(file: string): string {
    const { style } = this.format;
    const from = specifier(this.file, file, style);
    if (style.moduleSystem === 'cjs') return `require(${quoted(from)})`;
    // Only TypeScript may name a TypeScript file by the `.js` that it compiles to.
    const exact = style.language === 'js' ? from.replace(/\.[cm]?js$/, path.extname(file)) : from;
    return `(await import(${quoted(exact)}))`;
  }
}
