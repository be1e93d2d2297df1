// The model whose rows a matcher looks at, and the reading of those rows.
import { kindOf } from '../../src/factory/brands';
import { compileFactory } from '../../src/factory/definition/compile';
import { adapterOf, modelFor } from '../../src/factory/definition/find-model';
import type { Filter, Search } from '../../src/factory/model-records';
import { hasRows, isModelSubject, type StoredModel } from '../../src/factory/records';
import { loadDefinitions } from '../../src/factory/definition/registry';
import type { Model } from '../../src/factory/adapter';
import { asFactory, lookingUp, withRows } from './factory-subject';
import { wrongKind } from './subjects';

export interface ModelSubject {
  model: StoredModel;
  /** False for a factory, whose `where` has no ORM's conditions. */
  isOrmsOwn: boolean;
}

/** `needs` is for the error: `'a model to count'`. */
export function asModel(matcher: string, subject: unknown, needs: string): ModelSubject {
  if (typeof subject === 'string' || kindOf(subject) === 'factory') {
    const factory = asFactory(matcher, subject);
    const { adapter } = lookingUp(matcher, () => compileFactory(factory, [], ''));
    return { model: withRows(matcher, factory, adapter), isOrmsOwn: false };
  }
  loadDefinitions();
  if (isModelSubject(subject)) {
    const model = lookingUp(matcher, () => adapterOf(modelFor(subject as Model, subject as Model)));
    if (hasRows(model)) return { model, isOrmsOwn: true };
  }
  throw wrongKind(matcher, needs, subject, " It also takes a factory's name.");
}

export async function findRows(
  { records }: StoredModel,
  filters: readonly Filter[],
  search: Search,
): Promise<object[]> {
  if (!filters.some(({ test }) => test)) return records.find(filters, search);
  const rows = await records.find(filters, { ...search, limit: undefined });
  const meetsAll = (row: object): boolean => filters.every(({ test }) => test?.(row) ?? true);
  return rows.filter(meetsAll).slice(0, search.limit);
}

export async function countRows(model: StoredModel, filters: readonly Filter[]): Promise<number> {
  if (!filters.some(({ test }) => test)) return model.records.count(filters);
  return (await findRows(model, filters, {})).length;
}
