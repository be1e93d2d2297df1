import type { Model } from '../../factory/adapter';
import { factoryNameOf } from '../../factory/definition/find-factory';

export function unused(wanted: string, taken: Set<string>): string {
  let name = wanted;
  for (let n = 2; taken.has(name); n++) name = `${wanted}${n}`;
  taken.add(name);
  return name;
}

/** `UserModel` and `users` give `user`, and `feed_alias` gives `feedAlias`, unless another model has that name. */
export function factoryNameFor(
  model: Model,
  models: readonly Model[],
  singular = model.name,
): string {
  const camel = singular
    .replace(/(?<=[\p{Ll}\d])(_model|Model)$/u, '')
    .replace(/(?<=[\p{L}\d])_(\p{L})/gu, (_, letter: string) => letter.toUpperCase());
  const isAnothers = models.some(
    (other) =>
      other !== model && other.name.replaceAll('_', '').toLowerCase() === camel.toLowerCase(),
  );
  return factoryNameOf(isAnothers ? model.name : camel).replaceAll('/', '_');
}

export function fileStem(name: string): string {
  const words = name
    .replace(/(\p{Ll}|\d)(?=\p{Lu})|\p{Lu}(?=\p{Lu}\p{Ll}{2})/gu, '$&-')
    .match(/[\p{L}\d]+/gu) ?? ['model'];
  const stem = words.join('-').toLowerCase();
  // Runners would take the first two for tests, and Windows keeps the others for devices.
  return /^(test|spec|con|prn|aux|nul)$/.test(stem) ? `${stem}-factory` : stem;
}
