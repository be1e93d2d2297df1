// Reads what a database says when it refuses a row.
import { tableOf } from './associations';
import { checksOf, Condition } from './derive/table/conditions';
import type { AnyModel } from './internals';

/** What the database said, without the connection and the statement that the mariadb driver adds. */
export function databaseWords(error: unknown): string | undefined {
  const { parent } = Object(error) as { parent?: { message?: string; sqlMessage?: string } };
  return parent?.sqlMessage ?? parent?.message;
}

/** Every database sets a name off with quotes, or puts it after a dot or a colon. */
export function placeOf(name: string, words: string): number {
  const escaped = name.replace(/[^\w\s]/g, '\\$&');
  return words.search(new RegExp(`(?<=["'\`.]|: )${escaped}(?=["'\`,]|$)`, 'i'));
}

/** The check of the model's table that the database names. */
export function failedCheck(model: AnyModel, error: unknown): Condition | undefined {
  const words = databaseWords(error) ?? '';
  if (!/check constraint|CONSTRAINT .* failed for/i.test(words) || !isOwn(model, error))
    return undefined;
  return checksOf(model).find(({ check }) => placeOf(check.name, words) >= 0);
}

/** A hook's statement may be the one that failed. */
export function isOwn(model: AnyModel, error: unknown): boolean {
  const { sql, parent } = error as { sql?: string; parent?: { sql?: string } };
  const head =
    /^\s*(INSERT|UPDATE)\b.*?(\(|\bSET\b|\bDEFAULT VALUES|$)/is.exec(
      sql ?? parent?.sql ?? '',
    )?.[0] ?? '';
  return placeOf(tableOf(model), head) >= 0 || head.split(/[\s.]/).includes(tableOf(model));
}
