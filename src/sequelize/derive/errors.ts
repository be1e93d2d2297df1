import type { ValidationError } from 'sequelize';
import type { ModelAssociation } from '../../factory';
import { factoryNameOf } from '../../factory/definition/find-factory';
import { FactoryError } from '../../support/factory-error';
import type { AnyModel } from '../internals';
import { attributesOf } from './model-facts';
import type { RequiredColumn } from './requirements';
import { keyText, literal, quoted } from './source-text';

export class DerivationError extends FactoryError {}

/** What a record that could not be saved was made of. */
export interface FailedSave {
  factory: string;
  written: boolean;
  /** The attributes that were derived, and those that a factory or the caller set. */
  derived: string[];
  set: string[];
}

function linesToPaste(model: AnyModel, lines: string[], save?: FailedSave): string {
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

export function noValueFits(model: AnyModel, { name, rules }: RequiredColumn): Error {
  const demands = [String(attributesOf(model)[name].type), ...rules.names].join(', ');
  return new DerivationError(
    `Cannot derive ${model.name}.${name}: no value was found that meets all of ${demands}. ` +
      linesToPaste(model, [blank(name)]),
  );
}

/** `path` holds each required key of the cycle as `Model.column`, from this model's own. */
export function cycleOfKeys(model: AnyModel, association: ModelAssociation, path: string[]): Error {
  const { foreignKey, referencedKey, target } = association;
  const [own, key] = [keyText(foreignKey), keyText(referencedKey)];
  const isNumeric = /INT|DECIMAL/i.test(String(attributesOf(model)[foreignKey].type));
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

/**
 * The error to raise for a failed save. A test that passes a bad value on purpose expects the
 * model's own error, so derivation takes the blame only where nothing that was set can be at fault.
 */
export function blameDerivation(model: AnyModel, error: unknown, save: FailedSave): unknown {
  const { name, errors } = Object(error) as ValidationError;
  if (name !== 'SequelizeValidationError' || !errors?.length) return error;
  const attributes = attributesOf(model);
  const isOurs = errors.every(({ path, validatorKey }) => {
    if (save.set.length === 0) return true;
    const validator = attributes[path ?? '']?.validate?.[validatorKey ?? ''];
    const standsAlone = typeof validator === 'function' && !/\bthis\b/.test(String(validator));
    return standsAlone && save.derived.includes(path ?? '');
  });
  if (!isOurs) return error;

  const columnsOf = (path: string): string[] => {
    if (Object.hasOwn(attributes, path)) return [path];
    const words = new Set(String(model.options.validate?.[path]).match(/\w+/g));
    const read = Object.keys(attributes).filter((column) => words.has(column));
    return read.length > 0 ? read : save.derived;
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
