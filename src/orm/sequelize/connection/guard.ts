import type { Sequelize } from 'sequelize';
import { dialectNamed } from '../../../database/dialects';
import { refuseProduction } from '../../../database/template/settings';
import { currentScope } from '../../../scope/stack';
import { realmState } from '../../../support/realm-state';
import { isNoted, onSequelizeInstance, refuseUnredirected } from '../instances';
import { beforeUse } from '../loaded-copies';
import { watchSchemaErrors } from '../schema-advice';
import { isolate } from './isolate';
import { redirect, settleBeforeUse } from './redirect';

const guarded = realmState('guarded-sequelize', () => ({
  isListening: false,
  classes: new WeakSet<object>(),
}));

function guardInstance(sequelize: Sequelize): void {
  // A setup file or dotenv may have changed it since the run began.
  refuseProduction();
  isolate(sequelize, redirect(sequelize));
  settleBeforeUse(sequelize, (copy) => isolate(sequelize, copy));
}

/**
 * Refuses early: Sequelize would first ask for the driver of a dialect that is of no use here. Its
 * constructor calls `getDialect` before that, and would swallow the error of a `beforeInit` hook.
 */
function refuseOtherDialects({ prototype }: typeof Sequelize): void {
  const { getDialect } = prototype;
  prototype.getDialect = function () {
    const dialect = getDialect.call(this);
    dialectNamed(dialect);
    return dialect;
  };
}

/** Keeps every instance of this copy of Sequelize, present and future, off its own database. */
export function guardSequelize(sequelizeClass: typeof Sequelize): void {
  if (guarded.classes.has(sequelizeClass)) return;
  guarded.classes.add(sequelizeClass);
  if (!guarded.isListening) onSequelizeInstance(guardInstance);
  guarded.isListening = true;
  refuseOtherDialects(sequelizeClass);
  watchSchemaErrors(sequelizeClass);
  beforeUse(sequelizeClass, (sequelize) => {
    if (!isNoted(sequelize) && currentScope()) refuseUnredirected();
  });
}
