// A custom environment or a global setup runs outside Jest's sandbox. An instance that it makes and
// hands to the tests outlives every test file, and can be neither redirected nor rolled back.
import type { Sequelize } from 'sequelize';
import { beforeUse, loadedCopies, onSequelizeLoaded } from '../../src/orm/sequelize/loaded-copies';
import type { Bridge } from './bridge';

let running: Bridge | undefined;
let isWatching = false;

function guardCopy(sequelizeClass: typeof Sequelize): void {
  beforeUse(sequelizeClass, () => running?.onOutsideStatement?.());
}

/** Tells this file's sandbox of each statement that such an instance is about to send. */
export function watchOutsideInstances(bridge: Bridge | undefined): void {
  running = bridge;
  if (isWatching) return;
  isWatching = true;
  loadedCopies(require.cache).forEach(guardCopy);
  onSequelizeLoaded(Function, guardCopy);
}
