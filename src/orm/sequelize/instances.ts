import type { Sequelize } from 'sequelize';
import {
  databaseSettings,
  hasDatabaseSettings,
  refuseProduction,
} from '../../database/template/settings';
import { currentScope } from '../../scope/stack';
import { FactoryError } from '../../support/factory-error';
import {
  isolatedModules,
  moduleGeneration,
  type IsolatedModules,
} from '../../support/module-generation';
import { realmState } from '../../support/realm-state';

type Listener = (sequelize: Sequelize) => void;

/** When an instance was made, and for which database, as noted before anything redirected it. */
interface Origin {
  generation: number;
  isolated: IsolatedModules | undefined;
  database: string;
}

// A mark rather than a set, so that a proxy or a mock's copy of an instance passes for it.
const NOTED = 'notedByFactoryJest';

const seen = realmState('instances', () => ({
  classes: new WeakSet<object>(),
  instances: [] as Sequelize[],
  origins: new WeakMap<Sequelize, Origin>(),
  listeners: [] as Listener[],
}));

/** Every Sequelize instance of this realm, oldest first. */
export function sequelizeInstances(): readonly Sequelize[] {
  return seen.instances;
}

/** The instances in the order in which a model is looked for: the latest that an import gives first. */
export function instancesToSearch(): Sequelize[] {
  const isGone = (each: Sequelize): number => Number(originOf(each)?.isolated?.hasEnded ?? false);
  return seen.instances.toReversed().sort((one, other) => isGone(one) - isGone(other));
}

/** Calls `listener` for each instance, present and future; a new one before it can connect. */
export function onSequelizeInstance(listener: Listener): void {
  seen.listeners.push(listener);
  for (const sequelize of seen.instances) listener(sequelize);
}

export function originOf(sequelize: Sequelize | undefined): Origin | undefined {
  return sequelize && seen.origins.get(sequelize);
}

export function noteInstance(sequelize: Sequelize): void {
  if (seen.instances.includes(sequelize)) return;
  seen.instances.push(sequelize);
  const { host, port, database } = sequelize.config;
  const { storage } = (sequelize as unknown as { options: { storage?: string } }).options;
  seen.origins.set(sequelize, {
    generation: moduleGeneration(),
    isolated: isolatedModules(),
    database: JSON.stringify([host, port, database, storage]),
  });
  for (const listener of seen.listeners) listener(sequelize);
  Object.defineProperty(sequelize.connectionManager, NOTED, { value: true });
}

/** Whether every listener has dealt with this instance. Under a runner, that has redirected it. */
export function isNoted(sequelize: Sequelize): boolean {
  return NOTED in Object(sequelize.connectionManager);
}

/** Also fails the running test, since the application may swallow the error. */
export function refuseUnredirected(): never {
  // Then this is why it was not redirected. Sequelize's hook has swallowed that error.
  refuseProduction();
  const error = new FactoryError(
    'This Sequelize instance would reach its own database, so its statement was not sent. It was ' +
      'made where factory-jest cannot redirect it: in a custom environment, a global setup or a ' +
      'preloaded module. Make it in a module that the tests or their setup files import.',
  );
  currentScope()?.fail(error);
  throw error;
}

/** For an instance that turns up with a model. It may be connected, and so past redirecting. */
export function noteFoundInstance(sequelize: Sequelize): void {
  if (isNoted(sequelize)) return;
  if (seen.listeners.length > 0 || (hasDatabaseSettings() && databaseSettings().preparing))
    refuseUnredirected();
  noteInstance(sequelize);
}

/** From now on, notes each instance of this copy of Sequelize, however it is made or exported. */
export function watchSequelize(sequelizeClass: typeof Sequelize): void {
  if (seen.classes.has(sequelizeClass)) return;
  seen.classes.add(sequelizeClass);
  sequelizeClass.afterInit(noteInstance);
}
