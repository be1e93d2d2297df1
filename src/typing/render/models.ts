import type { ModelAssociation, Model, ModelAdapter } from '../../factory/adapter';
import { findModel, adapterOf } from '../../factory/definition/find-model';
import type { ModelTypes, RowTypes, TypeWriter } from '../../orm/model-types';
import { orms } from '../../orm/orms';
import { objectOf, quoted, unionOf, type Member } from './syntax';
import { unlessBroken } from './unless-broken';

export interface ListedModel extends ModelTypes {
  model: Model;
  name: string;
}

function rowMembers({ record, input, condition, required, computed }: RowTypes): Member[] {
  return [
    ['row', 'true'],
    ['record', record],
    ['input', input],
    ['condition', condition],
    ['required', unionOf(required)],
    ['computed', unionOf(computed)],
  ];
}

/** The models of every ORM, each under a name of its own. */
export class ListedModels {
  private readonly listed = new Map<Model, ListedModel>();
  private readonly namesakes = new Map<string, number>();

  constructor(private readonly writer: TypeWriter) {
    for (const model of new Set(orms().flatMap((orm) => orm.models()))) this.add(model);
  }

  /** It goes on to those that are listed meanwhile. */
  all(): Iterable<ListedModel> {
    return this.listed.values();
  }

  /**
   * A scoped model goes by its base. One that has no factory of its own, such as a join table, is
   * listed when something leads to it.
   */
  entryOf(model: Model | undefined): ListedModel | undefined {
    if (!model) return undefined;
    const isBase = (other: ListedModel): boolean =>
      other.model.name === model.name && adapterOf(other.model).includes(model);
    return this.listed.get(model) ?? [...this.all()].find(isBase) ?? this.add(model);
  }

  nameOf(model: Model | undefined): string | undefined {
    return this.entryOf(model)?.name;
  }

  private add(model: Model): ListedModel | undefined {
    const [types] = orms().flatMap((orm) => orm.typeText(model, this.writer) ?? []);
    if (types) this.listed.set(model, { ...types, model, name: this.freeName(model) });
    return this.listed.get(model);
  }

  /** Of several with one name, it stays with the one that `model: 'User'` means. */
  private freeName(model: Model): string {
    if (unlessBroken(() => findModel(model.name, '')) === model) return model.name;
    const count = (this.namesakes.get(model.name) ?? 1) + 1;
    this.namesakes.set(model.name, count);
    return `${model.name} ${count}`;
  }

  /** The parts of a model's entry that its own definition gives. */
  describe({ model, table, columnType, validators = [], row }: ListedModel): Member[] {
    const adapter = adapterOf(model);
    const columns = [...(adapter.keys ?? [])].filter((key) => !adapter.associations.has(key));
    const associations = [...adapter.associations.values()];
    const targets = (many: boolean): Member[] =>
      associations
        .filter(({ kind }) => (kind === 'children') === many)
        .map(({ name, target }) => [name, this.reference(target)]);
    return [
      ['table', quoted(table)],
      ['columns', objectOf(columns.map((key) => [key, columnType?.(key) ?? 'any']))],
      ['keys', unionOf(columns.filter((key) => adapter.parentAt(key)))],
      ['one', objectOf([...targets(false), ...this.joinRows(adapter)])],
      ['many', objectOf(targets(true))],
      ['traits', unionOf([...enumTraits(adapter), ...adapter.traits.keys()])],
      ['validators', objectOf(validators.map((name) => [name, 'true'])) ?? '{}'],
      ...(row ? rowMembers(row) : []),
    ];
  }

  private reference(model: Model): string {
    const name = this.nameOf(model);
    return name === undefined ? 'never' : quoted(name);
  }

  private joins: ModelAssociation[] | undefined;

  /** The target of a belongs-to-many takes its join row's values under the join model's name. */
  private joinRows(adapter: ModelAdapter): Member[] {
    this.joins ??= [...this.listed.keys()]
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
