import { inspect } from 'node:util';
import type { ModelAssociation } from '../factory';
import type { Sources } from '../factory/adapter';
import { factoryNameOf } from '../factory/definition/find-factory';
import { FactoryError } from '../support/factory-error';
import type { ModelDescription } from './description';
import type { RequiredColumn } from './requirements';
import { keyText, literal, quoted } from './source-text';
import type { Condition } from './table/conditions';
import { namesFor } from './twins';

export class DerivationError extends FactoryError {}

export function linesToPaste(model: ModelDescription, lines: string[], save?: Sources): string {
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

export function blank(column: string, value?: unknown): string {
  return `${keyText(column)}: ${literal(value ?? '')}, // replace with a valid value`;
}

export function noValueFits(
  model: ModelDescription,
  { name, rules }: Pick<RequiredColumn, 'name' | 'rules'>,
): Error {
  const demands = [model.attributes[name].typeText, ...rules.names].join(', ');
  return new DerivationError(
    `Cannot derive ${model.name}.${name}: no value was found that meets all of ${demands}. ` +
      (rules.names.length > 0
        ? `Its validators are ${inspect(model.attributes[name].validators, { breakLength: Infinity, depth: 4 })}. `
        : '') +
      linesToPaste(model, [blank(name)]),
  );
}

/** `path` holds each required key of the cycle as `Model.column`, from this model's own. */
export function cycleOfKeys(
  model: ModelDescription,
  association: ModelAssociation,
  path: string[],
): Error {
  const { foreignKey, target } = association;
  const line = `${keyText(foreignKey)}: 1, // the key of an existing ${target.name}`;
  return new DerivationError(
    `Cannot derive ${path[0]}: required keys form a cycle (${[...path, model.name].join(' > ')}), ` +
      'so no row can come first. Allow null in one of them, or point at a row from the seed. ' +
      linesToPaste(model, [line]),
  );
}

/** Derivation is to blame for a check that reads nothing that was set. */
export function unmetCheck(
  model: ModelDescription,
  condition: Condition,
  error: unknown,
  save: Sources,
): unknown {
  const isSet = (name: string): boolean =>
    namesFor(model, name).some((each) => save.set.includes(each));
  if (condition.attributes.some(isSet)) return error;
  const { attributes, check } = condition;
  const subject = attributes.map((name) => `${model.name}.${name}`).join(', ') || model.name;
  const named = check.name === check.sql ? '' : `"${check.name}", `;
  const lines = attributes.map((name) => {
    const parent = model.declaredParentAt(name);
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
