import { SOME } from '../../../database/catalogue/check/expression';
import { textOf } from '../../../database/catalogue/check/values';
import type { ColumnType } from '../../../derive/column-type';
import { NOW, type AttributeDescription } from '../../../derive/description';
import type { Rules } from '../../../derive/rules';
import { isPlainObject } from '../../../factory/values';
import { dataOf, storedColumns, timestampsOf, type AnyModel } from '../internals';
import { attributeType, typeText } from './data-types';
import { isMandatory } from './foreign-keys';
import { attributesOf, type ModelColumn } from './model-facts';
import { shapedRules } from './shapes';
import { rulesOf } from './validators';

function managedAs(model: AnyModel, name: string): AttributeDescription['managedAs'] {
  const { autoIncrement, type } = attributesOf(model)[name];
  if (Object.values(timestampsOf(model)).includes(name)) return 'timestamp';
  if (autoIncrement) return 'counter';
  const byDatabase = typeof type === 'string' && /SERIAL\b|\bDEFAULT\b|\bGENERATED\b/i.test(type);
  return byDatabase ? 'expression' : undefined;
}

function defaultOf(model: AnyModel, name: string): unknown {
  const { defaultValue: value } = attributesOf(model)[name];
  const { createdAt, updatedAt } = timestampsOf(model);
  if (name === createdAt || name === updatedAt || Object(value).key === 'NOW') return NOW;
  return Object(value) !== value || Array.isArray(value) || isPlainObject(value) ? value : SOME;
}

/** An attribute of a Sequelize model. Most are optional, so their types are read only when asked for. */
export class SequelizeAttribute implements AttributeDescription {
  readonly column: string | undefined;
  readonly validators: unknown;
  readonly isMandatory: boolean;
  readonly managedAs: AttributeDescription['managedAs'];
  readonly default: unknown;
  readonly hasSetter: boolean;
  readonly hasGetter: boolean;
  private readonly definition: ModelColumn;
  private wantsList: boolean | undefined;

  constructor(
    private readonly model: AnyModel,
    private readonly name: string,
  ) {
    const definition = (this.definition = attributesOf(model)[name]);
    this.column = storedColumns(model)[name]?.field;
    this.validators = definition.validate;
    this.isMandatory = isMandatory(definition);
    this.managedAs = managedAs(model, name);
    this.default = defaultOf(model, name);
    this.hasSetter = Boolean(definition.set);
    this.hasGetter = Boolean(definition.get);
  }

  get type(): ColumnType {
    return attributeType(this.definition.type);
  }

  get typeText(): string {
    return typeText(this.definition.type);
  }

  get rules(): Rules {
    return rulesOf(this.model, this.name);
  }

  refinedRules(firstValue: (rules: Rules) => unknown): Rules {
    const { model, name, rules, type } = this;
    return type.kind === 'text' ? shapedRules(model, name, rules, firstValue) : rules;
  }

  /** A setter that joins a list needs a list. */
  convert(value: unknown): unknown {
    this.wantsList ??= this.hasSetter && !this.builtWith(value) && Boolean(this.builtWith([value]));
    return this.wantsList ? [value] : value;
  }

  transforms(value: unknown): boolean {
    if (!this.hasSetter) return false;
    const data = this.builtWith(value);
    return !data || textOf(data[this.name]).toLowerCase() !== textOf(value).toLowerCase();
  }

  /** What a record stores when it is given the value. Nothing if the setter throws. */
  private builtWith(value: unknown): Record<string, unknown> | undefined {
    try {
      return dataOf(this.model.build({ [this.name]: value }));
    } catch {
      return undefined;
    }
  }
}
