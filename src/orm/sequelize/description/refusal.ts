// What Sequelize's validators and hooks add to the explanation of a save that failed.
import type { ValidationError } from 'sequelize';
import { descriptionOf } from '../../../derive/description';
import { blank, DerivationError, linesToPaste } from '../../../derive/errors';
import { explainRefusal, forNulls, noteFix } from '../../../derive/refusal/fixes';
import { keyText } from '../../../derive/source-text';
import { namesFor } from '../../../derive/twins';
import type { Sources } from '../../../factory/adapter';
import { baseOf, parentAt } from '../associations';
import { databaseWords, isOwn } from '../database-words';
import type { AnyModel } from '../internals';
import { attributesReadBy } from './hooks/rehearsal';
import { attributesOf, hooksBeforeInsert, hooksOf } from './model-facts';

/** A hook's own row lacks a value, and the hook reads the key of a parent that was not made. */
function parentForHook(model: AnyModel, error: unknown, save: Sources): unknown {
  const read = hooksOf(model, [...hooksBeforeInsert, 'afterCreate']).flatMap((hook) =>
    attributesReadBy(model, hook, 'hook'),
  );
  const isMade = (name: string): boolean =>
    namesFor(descriptionOf(model), name).some(
      (each) => save.set.includes(each) || each in save.derived,
    );
  const parents = [...new Set(read)].flatMap((key) =>
    isMade(key) ? [] : (parentAt(model, key) ?? []),
  );
  if (parents.length === 0) return error;
  const keys = parents.map(({ foreignKey }) => `${model.name}.${foreignKey}`).join(', ');
  const lines = parents.map(({ name }) => `${keyText(name)}: association(),`);
  return new DerivationError(
    `A hook of ${model.name} reads ${keys}, which is optional and so was not derived. The hook's own ` +
      `row was then refused: ${databaseWords(error) ?? (error as Error).message}. ` +
      linesToPaste(descriptionOf(model), lines, save),
    { cause: error },
  );
}

/**
 * A test that passes a bad value on purpose expects the
 * model's own error, so derivation takes the blame only where nothing that was set can be at fault.
 */
function blameValidators(model: AnyModel, error: ValidationError, save: Sources): unknown {
  const { errors } = error;
  if (errors.some(({ instance }) => instance && !(instance instanceof baseOf(model)))) {
    const lacksValue = errors.some(({ validatorKey }) => validatorKey === 'is_null');
    return lacksValue ? parentForHook(model, error, save) : error;
  }
  const attributes = attributesOf(model);
  const isOurs = errors.every(({ path, validatorKey }) => {
    if (save.set.length === 0) return true;
    const validator = attributes[path ?? '']?.validate?.[validatorKey ?? ''];
    const standsAlone =
      typeof validator === 'function' &&
      attributesReadBy(model, validator, 'validator').every((read) => read === path);
    return standsAlone && Object.hasOwn(save.derived, path ?? '');
  });
  if (!isOurs) return error;

  const columnsOf = (path: string): string[] => {
    if (Object.hasOwn(attributes, path)) return [path];
    const read = attributesReadBy(model, model.options.validate?.[path], 'validator');
    return read.length > 0 ? read : Object.keys(save.derived);
  };
  const columns = [...new Set(errors.flatMap(({ path }) => columnsOf(path ?? '')))];
  const reasons = errors.map(
    ({ validatorKey, message }) => `validator "${validatorKey}" says: ${message}`,
  );
  const subject = columns.map((column) => `${model.name}.${column}`).join(', ') || model.name;
  const lines = columns.map((column) => blank(column, errors[0].instance?.getDataValue(column)));
  return new DerivationError(
    `Cannot derive ${subject}: ${reasons.join('; ').replace(/\.?$/, '.')} ${linesToPaste(descriptionOf(model), lines, save)}`,
    { cause: error },
  );
}

/** The error to raise for a failed save, with its fix noted. */
export function explainFailedSave(model: AnyModel, error: unknown, sources: Sources): unknown {
  const { name, errors = [] } = Object(error) as Partial<ValidationError>;
  const description = descriptionOf(model);
  if (name === 'SequelizeValidationError' && errors.length > 0) {
    const nulls = errors
      .filter(
        ({ validatorKey, instance }) => validatorKey === 'is_null' && instance instanceof model,
      )
      .map(({ path }) => path as string);
    if (nulls.length > 0) noteFix(error, forNulls(description, sources, nulls));
    return sources.derives ? blameValidators(model, error as ValidationError, sources) : error;
  }
  const words = databaseWords(error);
  if (!words) return error;
  if (isOwn(model, error)) {
    const suspects = Object.entries(description.attributes)
      .filter(([name, { column }]) => errors.some(({ path }) => path === column || path === name))
      .map(([name]) => name);
    return explainRefusal(description, error, sources, suspects);
  }
  noteFix(error, () => `A hook of ${model.name} sent this statement, not its factory.`);
  const lacksValue = sources.derives && /null|default value/i.test(words);
  return lacksValue ? parentForHook(model, error, sources) : error;
}
