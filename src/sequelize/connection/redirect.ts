import type { Sequelize } from 'sequelize';
import { currentScope } from '../../scope/stack';
import { realmState } from '../../support/realm-state';
import { copyFor } from '../../database/template/copies';
import type { Copy } from '../../database/template/copy';
import { databaseSettings } from '../../database/template/settings';
import { describeTarget, templateFor } from '../../database/template/target';
import { internalsOf, wrapMethod } from './internals';
import { countQueries } from './quiet';
import { redirectToFile } from './redirect-to-file';
import { redirectToServer } from './redirect-to-server';
import { targetOf } from './target';

const MISSING_TABLE = /no such table|relation .* does not exist|Table .* doesn't exist/;
const MISSING_OBJECT_OR_RIGHT =
  /(?:function|type|operator|access method) .*does not exist|permission denied/;

const redirected = realmState('redirected', () => new Map<Sequelize, Copy>());

/** The instances whose connections reach a copy, oldest first. */
export function instancesOn(copy: Copy): Sequelize[] {
  return [...redirected.keys()].filter((sequelize) => redirected.get(sequelize) === copy);
}

/** `sync({ match })` is a check on the name that the user chose. */
function matchConfiguredName(sequelize: Sequelize, configured: string): void {
  const instance = internalsOf(sequelize);
  wrapMethod(instance, 'sync', (sync, options) => {
    const match = options?.match ?? instance.options.sync?.match;
    return sync(match?.test(configured) ? { ...options, match: undefined } : options);
  });
}

/** Gives `advice` once, when a test's query fails in such words. */
function explainFailure(sequelize: Sequelize, words: RegExp, advice: string): void {
  let told = false;
  wrapMethod(internalsOf(sequelize), 'query', async (query, ...args) => {
    try {
      return await query(...args);
    } catch (error) {
      if (!told && currentScope() && words.test(String((error as Error).message))) {
        told = true;
        console.warn(`factory-jest: ${advice}`);
      }
      throw error;
    }
  });
}

const withoutTemplate = ({ target }: Copy): string =>
  `no instance for ${describeTarget(target)} existed when the schema was built, so this one was ` +
  'given an empty database instead. Have the `models` setting or a factory file load it, or call ' +
  'sync() on it.';

/** From now on the instance's connections reach a copy, made when it is first needed. */
export function redirect(sequelize: Sequelize): Copy {
  const state = databaseSettings();
  const known = redirected.get(sequelize);
  if (known) return known;

  const target = targetOf(sequelize);
  const copy = copyFor(target);
  const { hasServer } = copy.dialect;
  copy.clients.push((hasServer ? redirectToServer : redirectToFile)(sequelize, copy));
  redirected.set(sequelize, copy);
  if (hasServer) matchConfiguredName(sequelize, target.database);
  const template = templateFor(copy.target, state.templates);
  internalsOf(sequelize).options.databaseVersion ||= template?.serverVersion ?? 0;
  if (state.preparing) countQueries(sequelize);
  else if (!template && !copy.shared) {
    explainFailure(sequelize, MISSING_TABLE, withoutTemplate(copy));
  } else if (template?.shortfalls?.length) {
    explainFailure(sequelize, MISSING_OBJECT_OR_RIGHT, template.shortfalls.join('\n'));
  }
  return copy;
}
