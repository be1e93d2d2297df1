import { inspect } from 'node:util';
import type { ValidationError } from 'sequelize';
import type { ModelAssociation } from '../../../factory';
import type { Sources } from '../../../factory/adapter';
import { factoryNameOf } from '../../../factory/definition/find-factory';
import { FactoryError } from '../../../support/factory-error';
import { baseOf, parentAt } from '../associations';
import { databaseWords, failedCheck, isOwn } from '../database-words';
import type { AnyModel } from '../internals';
import { namesFor } from '../twins';
import { typeText } from './column-type';
import { attributesReadBy } from './hooks/rehearsal';
import { attributesOf, hooksBeforeInsert, hooksOf } from './model-facts';
import type { RequiredColumn } from './requirements';
import { keyText, literal, quoted } from './source-text';

export class DerivationError extends FactoryError {}

function linesToPaste(model: AnyModel, lines: string[], save?: Sources): string {
  const attributes = ['attributes: {', ...lines.map((line) => `  ${line}`), '},'];
  const name = quoted(factoryNameOf(model.name));
  const [where, code] = save?.written
    ? [`Add to factory "${save.factory}":`, attributes]
    : [
        'Put this in a factory file:',
        [
          `defineFactory(${name}, {`,
          ...['derive: true,', ...attributes].map((line) => `  ${line}`),
          '});',
        ],
      ];
  return `${where}\n\n${code.map((line) => `  ${line}`).join('\n')}\n`;
}

function blank(column: string, value?: unknown): string {
  return `${keyText(column)}: ${literal(value ?? '')}, // replace with a valid value`;
}

export function noValueFits(
  model: AnyModel,
  { name, rules }: Pick<RequiredColumn, 'name' | 'rules'>,
): Error {
  const demands = [typeText(attributesOf(model)[name].type), ...rules.names].join(', ');
  return new DerivationError(
    `Cannot derive ${model.name}.${name}: no value was found that meets all of ${demands}. ` +
      (rules.names.length > 0
        ? `Its validators are ${inspect(attributesOf(model)[name].validate, { breakLength: Infinity, depth: 4 })}. `
        : '') +
      linesToPaste(model, [blank(name)]),
  );
}

/** `path` holds each required key of the cycle as `Model.column`, from this model's own. */
export function cycleOfKeys(model: AnyModel, association: ModelAssociation, path: string[]): Error {
  const { foreignKey, referencedKey, target } = association;
  const [own, key] = [keyText(foreignKey), keyText(referencedKey)];
  const isNumeric = /INT|DECIMAL/i.test(typeText(attributesOf(model)[foreignKey].type));
  const nextKey = isNumeric ? 'sequence()' : 'sequence(() => crypto.randomUUID())';
  const [fix, lines] =
    path.length === 1
      ? [
          'or let a record be its own parent',
          [`${key}: ${nextKey},`, `${own}: (record) => record[${quoted(referencedKey)}],`],
        ]
      : [
          'or point at a row from the seed',
          [`${own}: 1, // the key of an existing ${target.name}`],
        ];
  return new DerivationError(
    `Cannot derive ${path[0]}: required keys form a cycle (${[...path, model.name].join(' > ')}), ` +
      `so no row can come first. Allow null in one of them, ${fix}. ${linesToPaste(model, lines)}`,
  );
}

function unmetCheck(model: AnyModel, error: unknown, save: Sources): unknown {
  const condition = failedCheck(model, error);
  const isSet = (name: string): boolean =>
    namesFor(model, name).some((each) => save.set.includes(each));
  if (!condition || condition.attributes.some(isSet)) return error;
  const { attributes, check } = condition;
  const subject = attributes.map((name) => `${model.name}.${name}`).join(', ') || model.name;
  const named = check.name === check.sql ? '' : `"${check.name}", `;
  const lines = attributes.map((name) => {
    const parent = parentAt(model, name);
    return parent
      ? `${keyText(parent.name)}: association(), // or null`
      : blank(name, save.derived[name]);
  });
  return new DerivationError(
    `Cannot derive ${subject}: no values were found that meet ${named}CHECK (${check.sql}). ` +
      linesToPaste(model, lines, save),
    { cause: error },
  );
}

/** A hook's own row lacks a value, and the hook reads the key of a parent that was not made. */
function parentForHook(model: AnyModel, error: unknown, save: Sources): unknown {
  const read = hooksOf(model, [...hooksBeforeInsert, 'afterCreate']).flatMap((hook) =>
    attributesReadBy(model, hook, 'hook'),
  );
  const isMade = (name: string): boolean =>
    namesFor(model, name).some((each) => save.set.includes(each) || each in save.derived);
  const parents = [...new Set(read)].flatMap((key) =>
    isMade(key) ? [] : (parentAt(model, key) ?? []),
  );
  if (parents.length === 0) return error;
  const keys = parents.map(({ foreignKey }) => `${model.name}.${foreignKey}`).join(', ');
  const lines = parents.map(({ name }) => `${keyText(name)}: association(),`);
  return new DerivationError(
    `A hook of ${model.name} reads ${keys}, which is optional and so was not derived. The hook's own ` +
      `row was then refused: ${databaseWords(error) ?? (error as Error).message}. ` +
      linesToPaste(model, lines, save),
    { cause: error },
  );
}

/**
 * The error to raise for a failed save. A test that passes a bad value on purpose expects the
 * model's own error, so derivation takes the blame only where nothing that was set can be at fault.
 */
export function blameDerivation(model: AnyModel, error: unknown, save: Sources): unknown {
  const { name, errors } = Object(error) as ValidationError;
  if (name !== 'SequelizeValidationError' || !errors?.length) {
    const lacksValue = /null|default value/i.test(databaseWords(error) ?? '');
    const explain = lacksValue && !isOwn(model, error) ? parentForHook : unmetCheck;
    return explain(model, error, save);
  }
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
    `Cannot derive ${subject}: ${reasons.join('; ').replace(/\.?$/, '.')} ${linesToPaste(model, lines, save)}`,
    { cause: error },
  );
}
