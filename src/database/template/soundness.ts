import { catalogueFile, stampOfCatalogue } from '../catalogue/files';
import { parseName } from './names';
import type { Store } from './store';
import type { Site, Template, TemplateRecord } from './types';

/** The templates of a record that came from the cache, unless it is malformed. */
export function templatesOf(record: TemplateRecord | undefined): Template[] | undefined {
  const templates = record?.templates;
  const isWhole = (template: Template | undefined): boolean =>
    parseName(String(template?.name))?.kind === 'template' &&
    typeof template?.stamp === 'string' &&
    typeof template.target?.database === 'string';
  return Array.isArray(templates) && templates.every(isWhole) ? templates : undefined;
}

/** Keeps other runs from dropping the template, and tells whether it is as good as a new one. */
export async function isSound(site: Site, store: Store, template: Template): Promise<boolean> {
  const { name, stamp, sourceStamp } = template;
  await store.hold?.(name);
  if ((await store.stamp(name)) !== stamp) return false;
  if (stampOfCatalogue(catalogueFile(site, name)) !== template.catalogueStamp) return false;
  return sourceStamp === undefined || (await store.stampConfigured()) === sourceStamp;
}
