import type { Model, Sequelize, ValidationError } from 'sequelize';
import { realmState } from '../../../support/realm-state';
import type { Tooling } from '../../tooling';
import { guardInPlace } from '../connection/in-place';
import { isolate } from '../connection/isolate';
import { dialectOf, targetOf } from '../connection/target';
import { onSequelizeInstance, sequelizeInstances } from '../instances';
import type { AnyModel } from '../internals';
import { drift } from './drift';
import { readMissingColumns, readUniqueKeys } from './tables';

const HOOK = 'factory-jest lint';
const inPlace = realmState('sequelize-in-place', () => ({ isInstalled: false }));

function isolateInPlace(sequelize: Sequelize): void {
  guardInPlace(sequelize);
  isolate(sequelize, {
    dialect: dialectOf(sequelize),
    inMemory: targetOf(sequelize).database === ':memory:',
    shared: true,
  });
}

export const tooling: Tooling = {
  drift,
  readMissingColumns,
  readUniqueKeys,

  objectionsIn(error) {
    const { name, errors } = Object(error) as Partial<ValidationError>;
    if (name !== 'SequelizeValidationError' || !errors?.length) return undefined;
    return errors.map(({ path, validatorKey, message, value }) => ({
      ...{ path: String(path), rule: String(validatorKey), message, value },
      isMissing: validatorKey === 'is_null',
    }));
  },

  watchInserts(note) {
    const noteAll = (made: Model | readonly Model[]): void => {
      for (const { constructor } of [made].flat()) note(constructor);
    };
    const instances = [...sequelizeInstances()];
    for (const sequelize of instances) {
      sequelize.addHook('afterCreate', HOOK, noteAll);
      sequelize.addHook(
        'afterBulkCreate',
        HOOK,
        (made: Model[], options: { individualHooks?: boolean }) =>
          options.individualHooks ? undefined : noteAll(made),
      );
    }
    return () => {
      for (const sequelize of instances) {
        sequelize.removeHook('afterCreate', HOOK);
        sequelize.removeHook('afterBulkCreate', HOOK);
      }
    };
  },

  rollBackInPlace() {
    if (!inPlace.isInstalled) onSequelizeInstance(isolateInPlace);
    inPlace.isInstalled = true;
  },

  sourceOf(model: AnyModel) {
    const isPlural = /^[a-z].*s$/.test(model.name) && model.name === model.tableName;
    const singular = isPlural ? model.options.name?.singular : undefined;
    return {
      exported: model,
      singular,
      isLog: model.name === 'SequelizeMeta',
      isTypedByHand: true,
    };
  },
};
