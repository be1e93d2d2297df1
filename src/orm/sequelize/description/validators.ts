import { Rules } from '../../../derive/rules';
import type { AnyModel } from '../internals';
import { attributesOf, validatorsOf } from './model-facts';

/**
 * The arguments that Sequelize hands to a validator, in whichever way the model spells them. Its
 * own reading is private, and has quirks that decide what is valid: a test holds the two together.
 */
function argumentsOf(name: string, test: unknown): unknown[] {
  const { args, msg } = Object(test) as { args?: unknown; msg?: unknown };
  if (['isUrl', 'isURL', 'isEmail'].includes(name) && (msg || test === true)) return [{}];
  const given = args || test;
  if (Array.isArray(given)) return given;
  const takesLocale = ['isAlpha', 'isAlphanumeric', 'isMobilePhone'].includes(name);
  return name === 'isIP' || (takesLocale && typeof given !== 'string') ? [] : [given];
}

/** An attribute's built-in validators. What one that is a function wants cannot be read. */
export function rulesOf(model: AnyModel, attribute: string): Rules {
  const builtIn = Object.entries(attributesOf(model)[attribute].validate ?? {})
    .filter(([name, test]) => typeof test !== 'function' && !/^(isImmutable|notNull)$/.test(name))
    .map(([name, test]) => ({ name, args: argumentsOf(name, test) }));
  return new Rules(builtIn, validatorsOf(model));
}
