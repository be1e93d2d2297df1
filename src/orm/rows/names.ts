// The names of factories, keys and relations that come from the names of tables and columns.
import pluralize from 'pluralize';
import { factoryNameOf } from '../../factory/definition/find-factory';

const LAST_WORD = /(?:\p{Lu}?\p{Ll}+|\p{Lu}+)$/u;

/** `order_items`, `Order Items` and `ORDER_ITEMS` all give `orderItems`. Leading underscores stay. */
export function camelCase(name: string): string {
  const cased = /\p{Ll}/u.test(name) ? name : name.toLowerCase();
  return cased.replace(/(?<=[^_\s./-])[_\s./-]+(.)/gu, (_, first: string) => first.toUpperCase());
}

export const singular = (name: string): string =>
  name.replace(LAST_WORD, (word) => pluralize.singular(word) || word);

export const plural = (name: string): string =>
  name.replace(LAST_WORD, (word) => pluralize.plural(word));

/** A factory's name: `order_items` gives `orderItem`. */
export const shortName = (table: string): string => factoryNameOf(camelCase(singular(table)));

/** `author_id` and `authorId` give `author`. Nothing for a key that does not end so. */
export function withoutId(key: string): string | undefined {
  return /^(.+?)(?:[_ ](?:id|Id|ID)|(?<=[\p{Ll}\d])(?:Id|ID))$/u.exec(key)?.[1];
}
