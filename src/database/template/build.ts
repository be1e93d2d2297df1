import { FactoryError } from '../../support/factory-error';
import { catalogueFile, stampOfCatalogue } from '../catalogue/files';
import { clearLeftovers } from '../run';
import { copies as allCopies } from './copies';
import type { Copy } from './copy';
import { adviseOnRights, causesOf } from './inheritance';
import { newTemplateName } from './names';
import { databaseSettings } from './settings';
import { isSound, templatesOf } from './soundness';
import { isSameTarget } from './target';
import type { Secrets, Template, TemplateRecord } from './types';

export interface Recipe {
  /** Whether a template starts as a copy of the configured database, rather than empty. */
  fromConfigured: boolean;
  /** Adds the schema and the rows, while each copy's connections reach its template. */
  fill(copies: Copy[]): Promise<void>;
  /** The last record, if nothing that made it has changed. */
  previous?: TemplateRecord;
}

export interface Built {
  record: TemplateRecord;
  secrets: Secrets;
}

async function build(copies: Copy[], recipe: Recipe): Promise<Template[]> {
  const started: { copy: Copy; name: string; sourceStamp?: string }[] = [];
  try {
    for (const copy of copies) {
      const store = await copy.store();
      const name = newTemplateName(databaseSettings().site, copy.target);
      const entry: (typeof started)[number] = { copy, name };
      started.push(entry);
      if (recipe.fromConfigured) entry.sourceStamp = await store.cloneConfigured(name);
      else await store.create(name).then(() => store.inheritance?.beforeSchema(name));
      copy.building = name;
    }
    await recipe.fill(copies);
    const templates: Template[] = [];
    for (const { copy, name, sourceStamp } of started) {
      const store = await copy.store();
      await copy.disconnect();
      await store.seal?.(name);
      const stamp = await store.stamp(name);
      if (stamp === undefined) throw new FactoryError('The schema step dropped its database.');
      const serverVersion = copy.clients[0].serverVersion?.();
      const catalogueStamp = stampOfCatalogue(catalogueFile(databaseSettings().site, name));
      templates.push({
        target: copy.target,
        name,
        stamp,
        catalogueStamp,
        sourceStamp,
        serverVersion,
        shortfalls: store.inheritance?.shortfalls,
        socket: await copy.dialect.socketOf?.(await copy.clients[0].access()),
      });
    }
    return templates;
  } catch (error) {
    for (const { copy, name } of started) {
      await copy.disconnect();
      await (await copy.store()).drop(name).catch(() => undefined);
    }
    const stores = await Promise.all(started.map(({ copy }) => copy.store()));
    // A migration's plain `CREATE EXTENSION` fails if the extension was inherited.
    if (stores.some(({ inheritance }) => inheritance?.yieldsTo(causesOf(error)))) {
      return await build(copies, recipe);
    }
    adviseOnRights(error, stores);
    throw error;
  } finally {
    for (const copy of copies) copy.building = undefined;
  }
}

async function reusable(
  copies: Copy[],
  previous: TemplateRecord | undefined,
): Promise<Template[] | undefined> {
  const templates = templatesOf(previous);
  if (templates?.length !== copies.length) return undefined;
  for (const copy of copies) {
    const template = templates.find(({ target }) => isSameTarget(target, copy.target));
    if (!template || !(await isSound(databaseSettings().site, await copy.store(), template)))
      return undefined;
  }
  return templates;
}

/** Where the runner's process may be unable to log in, its clearing up is done here. */
async function clearForRunner(copies: Copy[], templates: Template[], secrets: Secrets) {
  if (!Object.values(secrets).some(({ vouchedIn }) => vouchedIn)) return;
  const servers = copies.filter(({ dialect }) => dialect.hasServer);
  const stores = await Promise.all(servers.map((copy) => copy.store()));
  for (const store of stores) for (const { name } of templates) await store.hold?.(name);
  await Promise.allSettled(stores.map((store) => clearLeftovers(databaseSettings().site, store)));
}

/** Builds a template for each configured database. Connections then reach copies of them. */
export async function ensureTemplates(recipe: Recipe): Promise<Built> {
  const state = databaseSettings();
  const copies = [...allCopies];
  if (state.mode === 'configured' || copies.length === 0) {
    for (const copy of copies) await copy.checkLogin();
    return { record: { templates: [] }, secrets: {} };
  }

  for (const copy of copies) await copy.release();
  const reused = await reusable(copies, recipe.previous);
  state.templates = reused ?? (await build(copies, recipe));

  const secrets: Secrets = {};
  for (const { name, target } of state.templates) {
    const copy = copies.find((copy) => isSameTarget(copy.target, target));
    const [client] = copy?.clients ?? [];
    if (client.secret) secrets[name] = await client.secret();
  }
  await clearForRunner(copies, state.templates, secrets);
  return { record: { templates: state.templates }, secrets };
}
