// What a model's own code does with its columns. Running a hook to find out could send mail or
// queries, so its source is read instead. Whatever is not recognised gets a derived value.
import type { AnyModel } from '../internals';
import { attributesOf, hooksBeforeInsert, hooksOf } from './model-facts';

export function fillsWhenBlank(source: string, column: string): boolean {
  if (!/^\w+$/.test(column)) return false;
  const own = `\\w+\\.${column}\\b`;
  const blank = `(?:!\\s*${own}|${own}\\s*==\\s*null)`;
  const other = '\\w+\\.\\w+';
  const guard = new RegExp(
    `if\\s*\\(\\s*(?:${other}\\s*&&\\s*)*${blank}(?:\\s*&&\\s*${other})*\\s*\\)`,
  );
  const assignment = new RegExp(`${own}\\s*=(?!=)|\\.set(?:DataValue)?\\(\\s*['"]${column}['"]`);
  const shorthand = new RegExp(`${own}\\s*(?:\\?\\?=|\\|\\|=|=\\s*${own}\\s*(?:\\?\\?|\\|\\|))`);
  return shorthand.test(source) || (guard.test(source) && assignment.test(source));
}

/**
 * Whether a hook fills the column when it is blank, as in
 * `if (!post.slug) post.slug = slugify(post.title)`, from attributes that will have values.
 */
export function isFilledByHook(
  model: AnyModel,
  column: string,
  present: Set<string>,
  afterValidation: boolean,
): boolean {
  const absent = Object.entries(attributesOf(model))
    .filter(([name, { defaultValue }]) => !present.has(name) && defaultValue === undefined)
    .map(([name]) => name);
  return hooksOf(model, afterValidation ? hooksBeforeInsert : ['beforeValidate'])
    .map(String)
    .some((source) => {
      const mentioned = new Set([...source.matchAll(/\.(\w+)/g)].map(([, name]) => name));
      return fillsWhenBlank(source, column) && !absent.some((name) => mentioned.has(name));
    });
}

/** Turns a value into what the column's setter takes: one that joins a list needs a list. */
export function setterInput(
  model: AnyModel,
  column: string,
  sample: () => unknown,
): (value: unknown) => unknown {
  const { set } = attributesOf(model)[column];
  const takes = (value: unknown): boolean => {
    try {
      model.build({ [column]: value });
      return true;
    } catch {
      return false;
    }
  };
  const wantsList = /\.(join|map)\(/.test(String(set)) && !takes(sample()) && takes([sample()]);
  return wantsList ? (value) => [value] : (value) => value;
}
