import type { Sequelize } from 'sequelize';
import { currentScope } from '../../scope/stack';
import { internalsOf, wrapMethod } from '../dialects/internals';
import { wireServer } from '../dialects/server/wiring';
import { wireSqlite } from '../dialects/sqlite/wiring';
import { path } from './builtins';
import { countQueries } from './quiet';
import { ScratchDatabase } from './scratch';
import { provision } from './state';
import { describeTarget, isSameTarget, onSameServer, targetOf, templateFor } from './target';
import type { Scratch, Target } from './types';

export type { Scratch } from './types';

const MISSING_TABLE = /no such table|relation .* does not exist|Table .* doesn't exist/;

function scratchFor(target: Target): ScratchDatabase {
  const { scratches } = provision();
  // An instance made from another's settings carries the copy's name.
  const name = target.dialect === 'sqlite' ? path.parse(target.database).name : target.database;
  let scratch = scratches.find(
    (known) =>
      isSameTarget(known.target, target) ||
      (onSameServer(known.target, target) && known.isNamed(name)),
  );
  if (!scratch) scratches.push((scratch = new ScratchDatabase(target)));
  return scratch;
}

/** `sync({ match })` is a check on the name that the user chose. */
function matchConfiguredName(sequelize: Sequelize, configured: string): void {
  const instance = internalsOf(sequelize);
  wrapMethod(instance, 'sync', (sync, options) => {
    const match = options?.match ?? instance.options.sync?.match;
    return sync(match?.test(configured) ? { ...options, match: undefined } : options);
  });
}

function explainMissingTables(sequelize: Sequelize, scratch: ScratchDatabase): void {
  let told = false;
  wrapMethod(internalsOf(sequelize), 'query', async (query, ...args) => {
    try {
      return await query(...args);
    } catch (error) {
      if (!told && currentScope() && MISSING_TABLE.test(String((error as Error).message))) {
        told = true;
        console.warn(
          `factory-jest: no instance for ${describeTarget(scratch.target)} existed when the ` +
            'schema was built, so this one was given an empty database instead. Have the ' +
            '`models` setting or a factory file load it, or call sync() on it.',
        );
      }
      throw error;
    }
  });
}

/** From now on the instance's connections reach a scratch copy, made when it is first needed. */
export function redirect(sequelize: Sequelize): Scratch {
  const state = provision();
  const known = state.scratches.find(({ instances }) => instances.has(sequelize));
  if (known) return known;

  const target = targetOf(sequelize);
  const scratch = scratchFor(target);
  const wire = target.dialect === 'sqlite' ? wireSqlite : wireServer;
  scratch.instances.set(sequelize, wire(sequelize, scratch));
  if (target.dialect !== 'sqlite') matchConfiguredName(sequelize, target.database);
  const template = templateFor(scratch.target, state.templates);
  internalsOf(sequelize).options.databaseVersion ||= template?.serverVersion ?? 0;
  if (state.preparing) countQueries(sequelize);
  else if (!template && !scratch.shared) explainMissingTables(sequelize, scratch);
  return scratch;
}
