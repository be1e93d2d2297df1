import { FactoryError } from '../../support/factory-error';
import { catalogueFile, stampOfCatalogue } from '../catalogue/files';
import { clearLeftovers } from './run';
import { copies as allCopies } from './copies';
import type { Copy } from './copy';
import { compareWithConfigured } from './global-setup';
import { adviseOnRights, causesOf } from '../store/inheritance';
import { newSchemaName, newTemplateName } from '../store/names';
import { databaseSettings } from './settings';
import { databasesOf, isCurrent, isIntact, stampOfSource, templatesOf } from './soundness';
import type { Store } from '../store/store';
import { isSameTarget } from './target';
import type { Secrets, Template, TemplateRecord } from '../store/types';

export interface Recipe {
  /** Those whose template starts as a copy of the configured database, rather than empty. */
  fromConfigured: readonly Copy[];
  /** These two run in turn, while each copy's connections reach the database that is being built. */
  makeSchema(): Promise<void>;
  addRows(): Promise<void>;
  /** Whether to keep what `makeSchema` made, so that `addRows` can be done again without it. */
  cachesSchema: boolean;
  /** The name of a global setup that may have built the configured database, which no `schema` allows for. */
  globalSetup?: string;
  /** The last record, if nothing that made its schema has changed. */
  previous?: TemplateRecord;
  /** Whether the rows of `previous` are out of date. */
  renewsRows?: boolean;
}

export interface Built {
  record: TemplateRecord;
  secrets: Secrets;
}

/** A template in the making. */
interface Draft {
  copy: Copy;
  store: Store;
  template: Omit<Template, 'stamp'>;
}

/** Makes a database safe to clone, and gives its stamp. */
async function seal({ copy, store }: Draft, name: string): Promise<string> {
  await copy.disconnect();
  await store.seal?.(name);
  const stamp = await store.stamp(name);
  if (stamp === undefined) throw new FactoryError('The schema step dropped its database.');
  return stamp;
}

/** Notes each new database in `made`, since a build that fails drops them. */
async function makeSchemas(
  drafts: Draft[],
  recipe: Recipe,
  made: Map<string, Store>,
): Promise<void> {
  for (const draft of drafts) {
    const { copy, store, template } = draft;
    const name = recipe.cachesSchema
      ? newSchemaName(databaseSettings().site, copy.target)
      : template.name;
    made.set(name, store);
    template.inheritedStamp = await store.stampInherited?.();
    if (recipe.globalSetup) template.sourceStamp = await stampOfSource(store);
    if (recipe.fromConfigured.includes(copy))
      template.sourceStamp = await store.cloneConfigured(name);
    else await store.create(name).then(() => store.inheritance?.beforeSchema(name));
    copy.building = name;
  }
  await recipe.makeSchema();
  for (const draft of drafts) {
    const name = draft.copy.name();
    draft.template.shortfalls = draft.store.inheritance?.shortfalls;
    if (recipe.cachesSchema) draft.template.cachedSchema = { name, stamp: await seal(draft, name) };
  }
}

async function finish(draft: Draft): Promise<Template> {
  const { copy, template } = draft;
  return {
    ...template,
    stamp: await seal(draft, template.name),
    catalogueStamp: stampOfCatalogue(catalogueFile(databaseSettings().site, template.name)),
    serverVersion: copy.clients.find(({ serverVersion }) => serverVersion)?.serverVersion!(),
  };
}

/** `previous` has a template for each copy, whose cached schema the new one starts from. */
async function build(copies: Copy[], recipe: Recipe, previous?: Template[]): Promise<Template[]> {
  const drafts: Draft[] = [];
  const made = new Map<string, Store>();
  try {
    for (const [index, copy] of copies.entries()) {
      const name = newTemplateName(databaseSettings().site, copy.target);
      const store = await copy.store();
      drafts.push({ copy, store, template: { ...previous?.[index], target: copy.target, name } });
    }
    if (!previous) await makeSchemas(drafts, recipe, made);
    for (const { copy, store, template } of drafts) {
      const { name, cachedSchema } = template;
      made.set(name, store);
      if (cachedSchema) await store.clone(cachedSchema.name, name);
      copy.building = name;
    }
    await recipe.addRows();
    const templates: Template[] = [];
    for (const draft of drafts) {
      if (recipe.globalSetup && !recipe.fromConfigured.includes(draft.copy))
        await compareWithConfigured(draft.copy, recipe.globalSetup);
      templates.push(await finish(draft));
    }
    return templates;
  } catch (error) {
    for (const { copy } of drafts) await copy.disconnect();
    for (const [name, store] of made) await store.drop(name).catch(() => undefined);
    const stores = drafts.map(({ store }) => store);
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

/** The last record's template for each copy, unless the configured databases have moved on. */
async function currentTemplates(copies: Copy[], recipe: Recipe): Promise<Template[] | undefined> {
  const templates = templatesOf(recipe.previous);
  if (templates?.length !== copies.length) return undefined;
  const found: Template[] = [];
  for (const copy of copies) {
    const template = templates.find(({ target }) => isSameTarget(target, copy.target));
    // One that the command built was never compared with what the global setup makes.
    if (!template || (recipe.globalSetup && !template.sourceStamp)) return undefined;
    if (!(await isCurrent(await copy.store(), template))) return undefined;
    found.push(template);
  }
  return found;
}

async function reuseOrBuild(copies: Copy[], recipe: Recipe): Promise<Template[]> {
  const previous = await currentTemplates(copies, recipe);
  if (!previous) return build(copies, recipe);
  let [areIntact, haveSchemas] = [true, true];
  for (const [index, template] of previous.entries()) {
    const store = await copies[index].store();
    const { cachedSchema } = template;
    areIntact &&= await isIntact(databaseSettings().site, store, template);
    haveSchemas &&= !!cachedSchema && (await store.stamp(cachedSchema.name)) === cachedSchema.stamp;
  }
  if (areIntact && !recipe.renewsRows) return previous;
  return build(copies, recipe, haveSchemas ? previous : undefined);
}

/** Where the runner's process may be unable to log in, its clearing up is done here. */
async function clearForRunner(copies: Copy[], templates: Template[], secrets: Secrets) {
  if (!Object.values(secrets).some(({ vouchedIn }) => vouchedIn)) return;
  const servers = copies.filter(({ dialect }) => dialect.hasServer);
  const stores = await Promise.all(servers.map((copy) => copy.store()));
  for (const store of stores)
    for (const name of templates.flatMap(databasesOf)) await store.hold?.(name);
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
  state.templates = await reuseOrBuild(copies, recipe);

  const secrets: Secrets = {};
  for (const { name, target } of state.templates) {
    const copy = copies.find((copy) => isSameTarget(copy.target, target));
    const client = copy?.clients.find(({ secret }) => secret);
    if (client) secrets[name] = await client.secret!();
  }
  await clearForRunner(copies, state.templates, secrets);
  return { record: { templates: state.templates }, secrets };
}
