import type { Sequelize } from 'sequelize';
import type { Copy } from '../../../database/template/copy';
import { databaseSettings } from '../../../database/template/settings';
import { describeTarget, templateFor } from '../../../database/template/target';
import { currentScope } from '../../../scope/stack';
import { internalsOf, wrapMethod } from './internals';

const MISSING_TABLE = /no such table|relation .* does not exist|Table .* doesn't exist/;
const MISSING_OBJECT_OR_RIGHT =
  /(?:function|type|operator|access method) .*does not exist|permission denied/;

/** What the copy lacks, if that may be why a query failed in those words. */
function adviceOn({ target, shared }: Copy, message: string): string | undefined {
  const template = templateFor(target, databaseSettings().templates);
  if (template) {
    return MISSING_OBJECT_OR_RIGHT.test(message) ? template.shortfalls?.join('\n') : undefined;
  }
  if (shared || !MISSING_TABLE.test(message)) return undefined;
  return (
    `no instance for ${describeTarget(target)} existed when the schema was built, so this one ` +
    'was given an empty database instead. Have the `models` setting or a factory file load it, ' +
    'or call sync() on it.'
  );
}

/** Gives that advice once, when a test's query fails. */
export function explainFailures(sequelize: Sequelize, copy: () => Copy): void {
  const template = templateFor(copy().target, databaseSettings().templates);
  if (template && !template.shortfalls?.length) return;
  let told = false;
  wrapMethod(internalsOf(sequelize), 'query', async (query, ...args) => {
    try {
      return await query(...args);
    } catch (error) {
      const message = String((error as Error).message).slice(0, 500);
      const advice = !told && currentScope() && adviceOn(copy(), message);
      if (advice) {
        told = true;
        console.warn(`factory-jest: ${advice}`);
      }
      throw error;
    }
  });
}
