import path from 'node:path';
import type { Sequelize } from 'sequelize';
import type { DatabaseStep, SchemaSource } from '../../config/config';
import { FactoryError } from '../../support/factory-error';

import { internalsOf } from '../dialects/internals';
import { failedStep } from './failed-step';
import { migrate, type MigrationTools } from './migrations';
import { newTemplateName } from './names';
import type { ScratchDatabase } from './scratch';
import { untilQuiet } from './quiet';
import { isSound, templatesOf } from './soundness';
import { provision } from './state';
import { describeTarget, isSameTarget } from './target';
import type { Secrets, Template, TemplateRecord } from './types';

export interface BuildOptions extends MigrationTools {
  schema?: SchemaSource;
  seed?: DatabaseStep;
  /** Adds the fixtures. It is not called when `previous` is reused. */
  populate?(): unknown;
  /** The last record, if nothing that made it has changed. */
  previous?: TemplateRecord;
}

const modelCount = (sequelize: Sequelize): number => Object.keys(sequelize.models).length;

async function step(name: string, work: () => unknown): Promise<void> {
  try {
    await work();
  } catch (error) {
    throw failedStep(name, error);
  }
}

async function sync(scratch: ScratchDatabase): Promise<void> {
  const instances = [...scratch.instances.keys()].filter(modelCount);
  if (instances.length === 0) return;
  const schemas = instances
    .flatMap((sequelize) => Object.values(sequelize.models))
    .flatMap((model) => (model.getTableName() as { schema?: string }).schema ?? []);
  await (await scratch.store()).prepareSync?.(scratch.name(), [...new Set(schemas)]);
  await scratch.disconnect();
  for (const sequelize of instances) {
    const name = `sync() of ${describeTarget(scratch.target)}`;
    await step(name, () => sequelize.sync({ force: false, alter: false, logging: false }));
  }
}

/** SQLite takes in a copied log now, rather than in every clone, or finds the file unreadable. */
function readOnce({ instances, target }: ScratchDatabase): Promise<void> {
  const [sequelize] = instances.keys();
  return step(`Reading the copy of ${describeTarget(target)}`, () =>
    sequelize.getQueryInterface().showAllTables({ logging: false }),
  );
}

async function fill(scratches: ScratchDatabase[], options: BuildOptions): Promise<void> {
  const { schema = 'sync', seed, populate } = options;
  const main = scratches
    .flatMap((scratch) => [...scratch.instances.keys()])
    .reduce((most, other) => (modelCount(other) > modelCount(most) ? other : most));

  if (typeof schema === 'function') await step('The `schema` function', () => schema(main));
  if (typeof schema === 'object') {
    await migrate(main, path.resolve(provision().site.root, schema.migrations), options);
  }
  for (const scratch of scratches) {
    if (schema === 'existing') await readOnce(scratch);
    else if (schema === 'sync' || !scratch.instances.has(main)) await sync(scratch);
    // New connections see the types and settings that the schema step made.
    await scratch.disconnect();
  }
  if (seed) await step('The `seed` function', () => seed(main));
  await populate?.();
}

async function build(scratches: ScratchDatabase[], options: BuildOptions): Promise<Template[]> {
  const started: { scratch: ScratchDatabase; name: string; sourceStamp?: string }[] = [];
  try {
    for (const scratch of scratches) {
      const store = await scratch.store();
      const name = newTemplateName(provision().site, scratch.target);
      const entry: (typeof started)[number] = { scratch, name };
      started.push(entry);
      if (options.schema === 'existing') entry.sourceStamp = await store.cloneConfigured(name);
      else await store.create(name);
      scratch.building = name;
    }
    await fill(scratches, options);
    await untilQuiet();
    const templates: Template[] = [];
    for (const { scratch, name, sourceStamp } of started) {
      const store = await scratch.store();
      await scratch.disconnect();
      await store.seal?.(name);
      const stamp = await store.stamp(name);
      if (stamp === undefined) throw new FactoryError('The schema step dropped its database.');
      const [sequelize] = scratch.instances.keys();
      const serverVersion = internalsOf(sequelize).options.databaseVersion || undefined;
      templates.push({ target: scratch.target, name, stamp, sourceStamp, serverVersion });
    }
    return templates;
  } catch (error) {
    for (const { scratch, name } of started) {
      await scratch.disconnect();
      await (await scratch.store()).drop(name).catch(() => undefined);
    }
    throw error;
  } finally {
    for (const scratch of scratches) scratch.building = undefined;
  }
}

async function reusable(
  scratches: ScratchDatabase[],
  previous: TemplateRecord | undefined,
): Promise<Template[] | undefined> {
  const templates = templatesOf(previous);
  if (templates?.length !== scratches.length) return undefined;
  for (const scratch of scratches) {
    const template = templates.find(({ target }) => isSameTarget(target, scratch.target));
    if (!template || !(await isSound(await scratch.store(), template))) return undefined;
  }
  return templates;
}

/** Builds a template for each configured database. Connections then reach copies of them. */
export async function buildTemplates(
  options: BuildOptions,
): Promise<{ record: TemplateRecord; secrets: Secrets }> {
  const state = provision();
  await untilQuiet();
  const scratches = [...state.scratches];
  if (state.mode === 'configured' || scratches.length === 0) {
    for (const { instances } of scratches) await [...instances.values()][0].checkLogin();
    return { record: { templates: [] }, secrets: {} };
  }

  for (const scratch of scratches) await scratch.release();
  const reused = await reusable(scratches, options.previous);
  state.templates = reused ?? (await build(scratches, options));

  const secrets: Secrets = {};
  for (const { name, target } of state.templates) {
    const scratch = scratches.find((scratch) => isSameTarget(scratch.target, target));
    const [wiring] = scratch?.instances.values() ?? [];
    if (wiring.secret) secrets[name] = await wiring.secret();
  }
  return { record: { templates: state.templates }, secrets };
}
