// Reads what a database says when it refuses a row.
import { placeOf } from '../../derive/refusal/words';
import { tableOf } from './associations';
import type { AnyModel } from './internals';

/** What the database said, without the connection and the statement that the mariadb driver adds. */
export function databaseWords(error: unknown): string | undefined {
  const { parent } = Object(error) as { parent?: { message?: string; sqlMessage?: string } };
  return parent?.sqlMessage ?? parent?.message;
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
