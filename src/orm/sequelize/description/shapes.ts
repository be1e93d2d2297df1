// What a custom validator wants cannot be read, so the usual shapes of text are tried against it.
import type { AnyModel } from '../internals';
import { standIn } from './hooks/detached';
import { attributesReadBy, rehearse } from './hooks/rehearsal';
import { attributesOf } from './model-facts';
import type { Rule, Rules } from '../../../derive/rules';

type Validator = (this: unknown, value: unknown) => unknown;

const builtIn = (name: string, ...args: unknown[]): Rule[] => [{ name, args }];
const matching = (pattern: RegExp): Rule[] => builtIn('is', pattern);

/** Each as the built-in validators that lead to it. The first is what the column would get anyway. */
const SHAPES: Rule[][] = [
  [],
  builtIn('isURL', { protocols: ['https'] }),
  builtIn('isFQDN'),
  builtIn('isEmail', {}),
  builtIn('isAlphanumeric'),
  builtIn('isAlpha'),
  [...builtIn('isAlpha'), ...builtIn('isUppercase')],
  matching(/^\+1202555\d{4}$/),
  matching(/^202555\d{4}$/),
  builtIn('isInt'),
  builtIn('isUUID', 4),
  matching(/^#[\da-f]{6}$/),
  builtIn('isIP'),
  builtIn('isDate'),
  matching(/^([01]\d|2[0-3]):[0-5]\d$/),
  matching(/^\d\.\d\.\d{1,3}$/),
  matching(/^\/[a-z]{6}$/),
  builtIn('isJSON'),
  matching(/^Aa1![a-z]{12}$/),
];

/** One that answers later may send a query, and one that reads other columns has no record yet. */
function answersAtOnce(model: AnyModel, name: string, validator: Validator): boolean {
  if (validator.length > 1 || validator.constructor.name === 'AsyncFunction') return false;
  if (attributesReadBy(model, validator, 'validator').some((read) => read !== name)) return false;
  return rehearse(model, validator, {}, 'validator').result !== standIn;
}

/** The column's rules, with those of the first shape that its custom validators take. */
export function shapedRules(
  model: AnyModel,
  name: string,
  rules: Rules,
  firstValue: (rules: Rules) => unknown,
): Rules {
  const validators = Object.values(attributesOf(model)[name].validate ?? {}).filter(
    (each): each is Validator =>
      typeof each === 'function' && answersAtOnce(model, name, each as Validator),
  );
  if (validators.length === 0) return rules;
  const isTaken = (value: unknown): boolean => {
    try {
      const record = model.build({ [name]: value });
      for (const validator of validators) {
        // A promise that the rehearsal did not show must not reject unheard.
        Promise.resolve(validator.call(record, record.getDataValue(name))).catch(() => {});
      }
      return true;
    } catch {
      return false;
    }
  };
  const fits = (shape: Rule[]): boolean => {
    const value = firstValue(rules.with(shape));
    return value !== undefined && isTaken(value);
  };
  return rules.with(SHAPES.find(fits) ?? []);
}
