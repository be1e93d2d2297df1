// The names that a test may give for a model's columns.
import { descriptionOf, type AttributeDescription } from '../../src/derive/description';
import type { ModelAssociation } from '../../src/factory/adapter';
import type { StoredModel } from '../../src/factory/records';

export function attributesOf(model: StoredModel): Readonly<Record<string, AttributeDescription>> {
  return descriptionOf(model.model).attributes;
}

export function attributeOf(model: StoredModel, name: string): AttributeDescription | undefined {
  return Object.hasOwn(attributesOf(model), name) ? attributesOf(model)[name] : undefined;
}

export function parentsOf(model: StoredModel): ModelAssociation[] {
  return [...model.associations.values()].filter(({ kind }) => kind === 'parent');
}

export function attributeNames(model: StoredModel): string[] {
  return [...Object.keys(attributesOf(model)), ...parentsOf(model).map(({ name }) => name)];
}

/** The parent that goes by this name. An attribute of the same name hides it. */
export function parentNamed(model: StoredModel, name: string): ModelAssociation | undefined {
  return attributeOf(model, name) ? undefined : parentsOf(model).find((one) => one.name === name);
}

/** The attribute that a name stands for: a parent's name means its foreign key. */
export function columnAttribute(model: StoredModel, name: string): string {
  return parentNamed(model, name)?.foreignKey ?? name;
}

/** Whether the column is one of text by its very type. A type that we do not know also reads as text. */
export function holdsText({ type, typeText }: AttributeDescription): boolean {
  return type.kind === 'text' && /char|text|string/i.test(typeText);
}
