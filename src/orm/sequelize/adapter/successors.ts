// After `resetModules` the application may load its models again, while factories still hold the
// classes from before.
import { instancesToSearch, originOf } from '../instances';
import type { AnyModel } from '../internals';

/** Whether these are one model of one database, evaluated before and after a reset. */
export function areEvaluationsOfOneModel(one: AnyModel, other: AnyModel): boolean {
  if (one.name !== other.name) return false;
  const [first, second] = [originOf(one.sequelize), originOf(other.sequelize)];
  if (!first || !second) return false;
  return first.generation !== second.generation && first.database === second.database;
}

/** The evaluation of `model` that the caller asked for, else the latest. */
export function successorOf(model: AnyModel, preferred?: AnyModel): AnyModel {
  // A scope or a subclass has no counterpart that could be found by name.
  if (preferred === model || model.sequelize?.models[model.name] !== model) return model;
  if (preferred && areEvaluationsOfOneModel(model, preferred)) return preferred;
  const namesakes = instancesToSearch().map(({ models }) => models[model.name]);
  const latest = namesakes.find(
    (each) => each === model || (each && areEvaluationsOfOneModel(model, each)),
  );
  return latest ?? model;
}
