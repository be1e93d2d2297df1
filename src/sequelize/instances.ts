import type { Sequelize } from 'sequelize';
import { realmState } from '../support/realm-state';

type Listener = (sequelize: Sequelize) => void;

const seen = realmState('instances', () => ({
  classes: new WeakSet<object>(),
  instances: [] as Sequelize[],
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

export function noteInstance(sequelize: Sequelize): void {
  if (seen.instances.includes(sequelize)) return;
  seen.instances.push(sequelize);
  for (const listener of seen.listeners) listener(sequelize);
}

/** From now on, notes each instance of this copy of Sequelize, however it is made or exported. */
export function watchSequelize(sequelizeClass: typeof Sequelize): void {
  if (seen.classes.has(sequelizeClass)) return;
  seen.classes.add(sequelizeClass);
  sequelizeClass.afterInit(noteInstance);
}
