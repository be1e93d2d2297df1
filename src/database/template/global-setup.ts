// What a runner's global setup makes is not in the template. With no `schema` to say that this is
// meant, tests would silently run on other tables than they did without factory-jest.
import { FactoryError } from '../../support/factory-error';
import type { Copy } from './copy';
import { newCopyName } from '../store/names';
import { differingTables, filledOnlyIn } from '../store/outline';
import { databaseSettings } from './settings';
import { describeTarget, templateFor } from './target';

export function unseenGlobalSetup(what: string, tables: string[]): FactoryError {
  const more = tables.length > 3 ? ` and ${tables.length - 3} more` : '';
  const named = tables.length > 0 ? ` (${tables.slice(0, 3).join(', ')}${more})` : '';
  return new FactoryError(
    `${what}${named}. Tests would run on the template instead, which has none of that.\n` +
      'Set `schema` in factory-jest.config:\n' +
      "  { migrations: 'folder' }, { command } or a function, to build the tables there, and `seed` for the rows\n" +
      "  'existing', to copy the configured database\n" +
      "  'sync', if the tests need nothing that the global setup makes",
  );
}

/** Rejects if the configured database has tables, and they are not those of the new template. */
export async function compareWithConfigured(copy: Copy, globalSetup: string): Promise<void> {
  const store = await copy.store();
  const configured = await store.outlineConfigured(
    newCopyName(databaseSettings().site, copy.target),
  );
  if (!configured?.tables.size) return;
  const template = await store.outline(copy.name());
  const tables = [...differingTables(configured, template), ...filledOnlyIn(configured, template)];
  if (tables.length === 0) return;
  throw unseenGlobalSetup(
    `The global setup ${globalSetup} may have migrated or seeded ${describeTarget(copy.target)}, ` +
      'which has other tables or rows than the template',
    [...new Set(tables)],
  );
}

/** The tables that these copies define differently from their templates, and those that have gained rows. */
export async function changesSinceTemplate(
  copies: Copy[],
): Promise<{ reshaped: string[]; filled: string[] }> {
  const { site, templates } = databaseSettings();
  const changes = { reshaped: [] as string[], filled: [] as string[] };
  for (const copy of copies) {
    const template = templateFor(copy.target, templates);
    if (!template) continue;
    const [name, store] = [await copy.ready(), await copy.store()];
    // A template takes no connections.
    const spare = newCopyName(site, copy.target);
    await store.clone(template.name, spare);
    const before = await store.outline(spare).finally(() => store.drop(spare));
    const after = await store.outline(name);
    changes.reshaped.push(...differingTables(after, before));
    changes.filled.push(...filledOnlyIn(after, before));
  }
  return changes;
}
