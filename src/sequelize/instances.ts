import type { Sequelize } from 'sequelize';
import { moduleGeneration } from '../support/module-generation';
import { realmState } from '../support/realm-state';

type Listener = (sequelize: Sequelize) => void;

/** When an instance was made, and for which database, as noted before anything redirected it. */
interface Origin {
  generation: number;
  database: string;
}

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
    database: JSON.stringify([host, port, database, storage]),
  });
  for (const listener of seen.listeners) listener(sequelize);
}

/** From now on, notes each instance of this copy of Sequelize, however it is made or exported. */
export function watchSequelize(sequelizeClass: typeof Sequelize): void {
  if (seen.classes.has(sequelizeClass)) return;
  seen.classes.add(sequelizeClass);
  sequelizeClass.afterInit(noteInstance);
}
