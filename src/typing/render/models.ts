import type { ModelAssociation, Model, ModelAdapter } from '../../factory/adapter';
import { findModel, adapterOf } from '../../factory/definition/find-model';
import { isSequelizeModel } from '../../orm/sequelize/orm';
import { sequelizeInstances } from '../../orm/sequelize/instances';
import { modelsOf, storedColumns, type AnyModel } from '../../orm/sequelize/internals';
import { baseOf } from '../../orm/sequelize/associations';
import { columnType } from './column-type';
import { objectOf, quoted, unionOf, type Member } from './syntax';

/** The project's Sequelize models, each under a name of its own. */
export class ListedModels {
  private readonly names = new Map<AnyModel, string>();

  constructor() {
    const seen = new Map<string, number>();
    for (const model of new Set(sequelizeInstances().flatMap(modelsOf))) {
      // Of several with one name, it stays with the one that `model: 'User'` means.
      if (findModel(model.name, '') === model) this.names.set(model, model.name);
      else {
        seen.set(model.name, (seen.get(model.name) ?? 1) + 1);
        this.names.set(model, `${model.name} ${seen.get(model.name)}`);
      }
    }
  }

  all(): [AnyModel, string][] {
    return [...this.names];
  }

  /** A scoped model goes by the name of its base. */
  nameOf(model: Model | undefined): string | undefined {
    if (!isSequelizeModel(model) || !storedColumns(model)) return undefined;
    return this.names.get(model) ?? this.names.get(baseOf(model));
  }

  /** The parts of a model's entry that its own definition gives. */
  describe(model: AnyModel): Member[] {
    const adapter = adapterOf(model);
    const columns = [...(adapter.keys ?? [])].filter((key) => !adapter.associations.has(key));
    const associations = [...adapter.associations.values()];
    const validators = Object.keys(model.options.validate ?? {});
    const targets = (many: boolean): Member[] =>
      associations
        .filter(({ kind }) => (kind === 'children') === many)
        .map(({ name, target }) => [name, this.reference(target)]);
    return [
      ['table', quoted(String(model.tableName))],
      ['columns', objectOf(columns.map((key) => [key, columnType(model, key)]))],
      ['keys', unionOf(columns.filter((key) => adapter.parentAt(key)))],
      ['one', objectOf([...targets(false), ...this.joinRows(adapter)])],
      ['many', objectOf(targets(true))],
      ['traits', unionOf([...enumTraits(adapter), ...adapter.traits.keys()])],
      ['validators', objectOf(validators.map((name) => [name, 'true'])) ?? '{}'],
    ];
  }

  private reference(model: Model): string {
    const name = this.nameOf(model);
    return name === undefined ? 'never' : quoted(name);
  }

  private joins: ModelAssociation[] | undefined;

  /** The target of a belongs-to-many takes its join row's values under the join model's name. */
  private joinRows(adapter: ModelAdapter): Member[] {
    this.joins ??= [...this.names.keys()]
      .flatMap((model) => [...adapterOf(model).associations.values()])
      .filter(({ through }) => through);
    return this.joins.flatMap(({ target, through }): Member[] =>
      through && adapter.includes(target) ? [[through.name, this.reference(through.model)]] : [],
    );
  }
}

/** A value that two columns share is no trait. */
export function enumTraits(adapter: ModelAdapter): string[] {
  return [...adapter.enumValues]
    .filter(([, columns]) => columns.length === 1)
    .map(([name]) => name);
}
