import type { Sequelize } from 'sequelize';
import type { Model, Orm } from '../../factory/adapter';
import { UnknownModelError } from '../../factory/errors/errors';
import { looseName } from '../../factory/values';
import { explainError } from './explain-error';
import { instancesToSearch, noteFoundInstance, sequelizeInstances } from './instances';
import { watchRecords } from './records/copy';
import { isOutage } from './records/validation';
import { modelsOf, storedColumns, type AnyModel } from './internals';
import { SequelizeAdapter } from './adapter/model-adapter';
import { modelTableOf } from './table';
import { moduleGeneration } from '../../support/module-generation';
import type { SendingOrm } from '../rows/row-model';
import { senderTo } from './sender';
import { successorOf } from './adapter/successors';

interface Index {
  models: AnyModel[];
  count: number;
  found: Map<string, AnyModel | undefined>;
}

const adapters = new WeakMap<Model, SequelizeAdapter>();
const indexes = new WeakMap<Sequelize, Index>();

/** Whether `value` is a model class of any copy of Sequelize, initialised or not. */
export function isSequelizeModel(value: unknown): value is AnyModel {
  const model = value as Partial<AnyModel> | undefined;
  return (
    typeof value === 'function' &&
    typeof model?.bulkCreate === 'function' &&
    typeof model.belongsToMany === 'function'
  );
}

/** Sequelize renames a class after its `modelName`, so only its source still has the name as written. */
function classNameOf(model: AnyModel): string {
  const [keyword, name] = Function.prototype.toString.call(model).split(/\s+/, 2);
  return keyword === 'class' && name !== 'extends' ? name : model.name;
}

function findIn(sequelize: Sequelize, name: string): AnyModel | undefined {
  const models = modelsOf(sequelize);
  let index = indexes.get(sequelize);
  if (index?.models !== models || index.count !== models.length) {
    indexes.set(sequelize, (index = { models, count: models.length, found: new Map() }));
  }
  const known = index.found.get(name);
  if (known || index.found.has(name)) return known;
  const wanted = looseName(name);
  const model =
    models.find((each) => each.name === name) ??
    models.find((each) => looseName(each.name) === wanted) ??
    models.find((each) => looseName(classNameOf(each)) === wanted);
  index.found.set(name, model);
  return model;
}

function recognises(model: object): model is AnyModel {
  if (!isSequelizeModel(model)) return false;
  if (storedColumns(model) && model.sequelize) noteFoundInstance(model.sequelize);
  return true;
}

export const sequelizeOrm: Orm & SendingOrm = {
  name: 'sequelize',
  senderTo,
  nameOf: (subject) => (recognises(subject) ? subject.name : undefined),
  explain: explainError,

  adapterOf(model) {
    let adapter = adapters.get(model);
    if (adapter?.isCurrent()) return adapter;
    if (!recognises(model)) return undefined;
    if (!storedColumns(model)) {
      throw new UnknownModelError(
        `The model ${model.name} belongs to no Sequelize instance yet. Set the \`models\` key of ` +
          'factory-jest.config to the module or function that initialises it.',
      );
    }
    adapters.set(model, (adapter = new SequelizeAdapter(model)));
    return adapter;
  },

  findModel(name) {
    for (const sequelize of instancesToSearch()) {
      const model = findIn(sequelize, name);
      if (model) return model;
    }
    return undefined;
  },

  modelFor: (model, preferred) =>
    moduleGeneration() === 0
      ? (model as AnyModel)
      : successorOf(model as AnyModel, preferred as AnyModel),

  covering(table) {
    for (const sequelize of sequelizeInstances().toReversed()) {
      const model = modelsOf(sequelize).find((each) => modelTableOf(each)?.table === table);
      if (model)
        return { model, attributeOf: (column) => modelTableOf(model)?.attributeOf(column) };
    }
    return undefined;
  },

  modelsNamed: (name) =>
    sequelizeInstances()
      .flatMap((each) => modelsOf(each).filter((model) => model.name === name))
      .reverse(),
  watchRecords,
  isOutage,

  modelNames: () => sequelizeInstances().flatMap((each) => modelsOf(each).map(({ name }) => name)),

  whyNoModels() {
    const cause =
      sequelizeInstances().length === 0
        ? 'No Sequelize instance was found.'
        : 'The Sequelize instance has no models yet.';
    return `${cause} Set the \`models\` key of factory-jest.config to the module that defines your models.`;
  },
};
