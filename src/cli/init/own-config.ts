import fs from 'node:fs';
import path from 'node:path';
import { findConfigFile } from '../../project/root';
import { readSequelizerc } from '../../project/sequelizerc';
import { usualModelPlaces } from '../../project/survey';
import { quoted } from '../../sequelize/derive/source-text';
import { importLine, specifier, type Style } from '../generate/model-import';
import type { SetUpFunction } from '../jobs/first-factory';
import { shown } from '../new-file';
import { findMigrations, findModels } from './discover';

export interface Settings {
  models?: string | SetUpFunction;
  migrations?: string;
}

/** The factory-jest config that `init` is writing. It exists only while the defaults would not do. */
export class OwnConfig {
  settings: Settings = {};
  private readonly file: string;

  constructor(
    private readonly root: string,
    private readonly style: Style,
  ) {
    this.file = path.join(root, `factory-jest.config.${style.language}`);
  }

  change(changes: Settings): void {
    const { models, migrations } = Object.assign(this.settings, changes);
    const entries = [
      models &&
        `  models: ${typeof models === 'string' ? this.literal(models) : this.call(models)},`,
      migrations && `  schema: { migrations: ${this.literal(migrations)} },`,
    ].filter(Boolean);
    if (entries.length === 0) return fs.rmSync(this.file, { force: true });
    const exported = this.style.moduleSystem === 'esm' ? 'export default' : 'module.exports =';
    const opening = importLine('{ defineConfig }', 'factory-jest', this.style);
    const lines = [opening, '', `${exported} defineConfig({`, ...entries, '});', ''];
    fs.writeFileSync(this.file, lines.join('\n'));
  }

  announce(): void {
    if (fs.existsSync(this.file)) console.log(`Wrote ${shown(this.file)}.`);
  }

  private literal(file: string): string {
    return quoted(path.relative(this.root, file).split(path.sep).join('/'));
  }

  private call({ file, name }: SetUpFunction): string {
    const from = quoted(specifier(this.file, file, this.style));
    return this.style.moduleSystem === 'esm'
      ? `async () => (await import(${from})).${name ?? 'default'}()`
      : `() => require(${from})${name ? `.${name}` : ''}()`;
  }
}

/** Starts a config from what the files show, unless the project has one. */
export function startOwnConfig(root: string, style: Style): OwnConfig | undefined {
  const existing = findConfigFile(root);
  if (existing) {
    console.log(`${shown(existing)} is left as it is.`);
    return undefined;
  }
  const named = readSequelizerc(root)['models-path'];
  const usual = named && fs.existsSync(named) ? named : usualModelPlaces(root).at(0);
  const models = usual ? undefined : findModels(root);
  const migrations = findMigrations(root, models);
  if (usual ?? models) console.log(`Found the models in ${shown((usual ?? models) as string)}.`);
  if (migrations) console.log(`Found migrations in ${shown(migrations)}.`);
  const config = new OwnConfig(root, style);
  config.change({ models, migrations });
  return config;
}
