import type { Link, Model, Shape } from '../../factory/adapter';
import { findModel, shapeOf } from '../../factory/definition/find-model';
import { isSequelizeModel } from '../../sequelize/orm';
import { sequelizeInstances } from '../../sequelize/instances';
import { modelsOf, storedColumns, type AnyModel } from '../../sequelize/internals';
import { baseOf } from '../../sequelize/associations';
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
    const shape = shapeOf(model);
    const columns = [...(shape.keys ?? [])].filter((key) => !shape.links.has(key));
    const links = [...shape.links.values()];
    const linksTo = (many: boolean): Member[] =>
      links
        .filter(({ kind }) => (kind === 'children') === many)
        .map(({ name, target }) => [name, this.reference(target)]);
    return [
      ['table', quoted(String(model.tableName))],
      ['columns', objectOf(columns.map((key) => [key, columnType(model, key)]))],
      ['keys', unionOf(columns.filter((key) => shape.linkOfColumn(key)))],
      ['one', objectOf([...linksTo(false), ...this.joinRows(shape)])],
      ['many', objectOf(linksTo(true))],
      ['traits', unionOf(enumTraits(shape))],
    ];
  }

  private reference(model: Model): string {
    const name = this.nameOf(model);
    return name === undefined ? 'never' : quoted(name);
  }

  private joins: Link[] | undefined;

  /** The target of a belongs-to-many takes its join row's values under the join model's name. */
  private joinRows(shape: Shape): Member[] {
    this.joins ??= [...this.names.keys()]
      .flatMap((model) => [...shapeOf(model).links.values()])
      .filter(({ through }) => through);
    return this.joins.flatMap(({ target, through }): Member[] =>
      through && shape.includes(target) ? [[through.name, this.reference(through.model)]] : [],
    );
  }
}

/** A value that two columns share is no trait. */
export function enumTraits(shape: Shape): string[] {
  return [...shape.enumValues].filter(([, columns]) => columns.length === 1).map(([name]) => name);
}
