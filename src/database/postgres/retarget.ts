import { FactoryError } from '../../support/factory-error';
import { excerpt } from '../errors';
import { retarget } from './syntax';

const CONNECTS_ITSELF = /\bdblink|\b(create|alter)\s+(server|subscription)\b/i;
const CREATES = /^(\s*create\s+database\s+(?:"[^"]+"|[^\s;"]+))(?:\s[^;]*)?(?:;\s*)?$/i;
const DATABASE_IN_SETTINGS = /(?:\bdbname\b[\s=']{1,9}|:\/\/[^\s/]{0,300}\/)([^\s'?]+)/gi;

function refusal(what: string, sql: string, fix: string): FactoryError {
  return new FactoryError(
    `factory-jest refused this statement, which would ${what}.\n  statement  ${excerpt(sql)}\n${fix}`,
  );
}

/** Points a statement about the whole database at the copy, unless that would not serve. */
export function retargetOrRefuse(sql: string, from: string, to: () => string): string {
  const isIt = ([, name]: string[]): boolean => name.toLowerCase() === from.toLowerCase();
  // With the copy's name in it, a function or a foreign table of the template would lead there.
  if (CONNECTS_ITSELF.test(sql) && [...sql.matchAll(DATABASE_IN_SETTINGS)].some(isIt)) {
    const fix = 'Name it by current_database() there.';
    throw refusal('have the server connect to the configured database', sql, fix);
  }
  // A suite makes its database where it finds none, and the copy is there already.
  const [, creation = ''] = CREATES.exec(sql) ?? [];
  if (retarget(creation, from, to) !== creation) return 'SELECT WHERE false';
  const text = retarget(sql, from, to);
  if (text === sql || !/^\s*drop\s+database\b/i.test(sql)) return text;
  const fix = 'Each test starts from a clean copy already, so delete this reset.';
  throw refusal("drop the tests' copy while it is in use", sql, fix);
}
