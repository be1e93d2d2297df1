import { checkKeys, checkName, DefinitionError } from '../errors/errors';
import { definitionsChanged, registry } from './registry';
import { describe } from '../values';

/** Checks the arguments of `namespace()`. One namespace may be opened any number of times. */
export function openNamespace(name: unknown, options: unknown = {}): string {
  checkName(name, 'namespace');
  checkKeys(options, ['models'], `The options object of namespace "${name}"`);
  const { models } = options as { models?: unknown };
  if (models === undefined) return name;
  if (Object(models) !== models) {
    throw new DefinitionError(
      `Namespace "${name}": \`models\` must be an object or array of models, what holds them, or ` +
        `a function that gives one of these, not ${describe(models)}.`,
    );
  }
  registry.namespaceModels.set(name, models);
  definitionsChanged();
  return name;
}
