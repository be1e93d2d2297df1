// The side of an ORM that factories ask, for any ORM that lists its models as `RowModel`s.
import type { Table } from '../../database/catalogue/catalogue';
import type { Orm } from '../../factory/adapter';
import { modelOfTable } from '../../factory/definition/find-model';
import { namesRow, UnknownFactoryError } from '../../factory/errors/errors';
import { looseName, remember } from '../../factory/values';
import { realmState } from '../../support/realm-state';
import { coveringOf } from './links';
import { RowAdapter } from './row-adapter';
import type { RowModel } from './row-model';

export interface RowSource {
  readonly name: string;
  /** The same list, until a model or a catalogue has changed. */
  models(): readonly RowModel[];
  /** The name of the model that a subject stands for, if it is this ORM's. It needs no database. */
  nameOf(subject: object): string | undefined;
  /** The model of such a subject. Throws, with the fix, if it has none. */
  modelFor(subject: object): RowModel;
  /** Whether a model has a factory that goes by its name. Default: all have. */
  isNamed?(model: RowModel): boolean;
  whyNoModels(): string;
}

interface Index {
  /** From the surest way to name a model to the loosest. */
  byName: Map<string, RowModel[]>[];
  byTable: Map<Table, RowModel>;
  adapters: Map<RowModel, RowAdapter>;
}

const known = realmState('row-models', () => ({
  /** The name of each model's ORM. */
  owners: new WeakMap<object, string>(),
  indexes: new WeakMap<readonly RowModel[], Index>(),
}));

function indexOf(models: readonly RowModel[], orm: string): Index {
  return remember(known.indexes, models, () => {
    const index: Index = { byName: [], byTable: new Map(), adapters: new Map() };
    for (const model of models) {
      known.owners.set(model, orm);
      if (!index.byTable.has(model.table)) index.byTable.set(model.table, model);
      const exact = [[model.name], model.aliases ?? []];
      [...exact, ...exact.map((names) => names.map(looseName))].forEach((names, tier) => {
        const byName = (index.byName[tier] ??= new Map());
        for (const name of new Set(names)) remember(byName, name, () => []).push(model);
      });
    }
    return index;
  });
}

export function rowOrm(source: RowSource): Orm & { models(): RowModel[] } {
  const index = (): Index => indexOf(source.models(), source.name);
  const isOwn = (subject: unknown): subject is RowModel =>
    known.owners.get(subject as object) === source.name;
  const isNamed = (model: RowModel): boolean => source.isNamed?.(model) ?? true;

  function current(subject: unknown): RowModel | undefined {
    if (isOwn(subject)) {
      const namesakes = index().byName[0]?.get(subject.name) ?? [];
      return namesakes.includes(subject) ? subject : (namesakes[0] ?? subject);
    }
    if (Object(subject) !== subject || source.nameOf(subject as object) === undefined)
      return undefined;
    index();
    return source.modelFor(subject as object);
  }

  return {
    name: source.name,
    nameOf: (subject) => (isOwn(subject) ? subject.name : source.nameOf(subject)),
    modelFor: (subject) => current(subject)!,

    adapterOf(subject) {
      const model = current(subject);
      return model && remember(index().adapters, model, () => new RowAdapter(model, current));
    },

    hasEquals: !source.isNamed,
    findModel: function findModel(name): RowModel | undefined {
      for (const [tier, byName] of index().byName.entries()) {
        const models = byName.get(tier < 2 ? name : looseName(name))?.filter(isNamed) ?? [];
        if (models.length === 1) return models[0];
        if (models.length === 0) continue;
        const names = models.map((model) => model.name);
        throw new UnknownFactoryError(
          `"${name}" could be any of ${models.length} tables. Use a longer name.${namesRow('choices', names)}`,
        );
      }
      // Where two ORMs have a `user`, this one's is also `drizzleUser`.
      return name.startsWith(source.name) ? findModel(name.slice(source.name.length)) : undefined;
    },

    covering(table) {
      const model = index().byTable.get(table as Table);
      return model && coveringOf(model);
    },

    modelsNamed: (name) => index().byName[0]?.get(name) ?? [],
    models: () => source.models().filter((model) => isOwn(modelOfTable(model.table)?.model)),
    modelNames: () => source.models().flatMap((model) => (isNamed(model) ? model.name : [])),
    whyNoModels: source.whyNoModels,
    explain() {},
  };
}
