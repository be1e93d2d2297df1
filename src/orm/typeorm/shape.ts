// Where an entity keeps what: its columns as fields, and the keys that are no plain properties.
import type { EntityMetadata } from 'typeorm';
import type { Values } from '../../factory/adapter';
import { hide, type Field, type Place } from '../rows/row-model';
import { storedNameOf, type Column, type EntityRelation } from './internals';
import { attachedByFactory } from './saving';
import { valueRules } from './values';

type Embedded = EntityMetadata['embeddeds'][number];

export interface EntityField extends Field {
  metadata: Column;
}

const holderIn = (record: object, embedded: Embedded | undefined): Values | undefined =>
  (embedded?.parentPropertyNames ?? []).reduce<Values | undefined>(
    (holder, name) => holder?.[name] as Values,
    record as Values,
  );

const madeHolderIn = (record: object, embedded: Embedded | undefined): Values =>
  (embedded?.embeddedMetadataTree ?? []).reduce(
    (holder, each) => (holder[each.propertyName] ??= each.create()) as Values,
    record as Values,
  );

function propertyPlace(embedded: Embedded | undefined, name: string): Place {
  return {
    get: (record) => holderIn(record, embedded)?.[name],
    set: (record, value) => void (madeHolderIn(record, embedded)[name] = value),
  };
}

/** An object for an embedded entity gives the parts that it has, and derivation the rest. */
function embeddedPlace(embedded: Embedded, places: ReadonlyMap<string, Place>): Place {
  const whole = propertyPlace(embedded.parentEmbeddedMetadata, embedded.propertyName);
  return {
    get: whole.get,
    set(record, given) {
      const nulls = embedded.columns.map(({ propertyName }) => [propertyName, null]);
      const holder = madeHolderIn(record, embedded);
      for (const [name, value] of given === null ? nulls : Object.entries(given ?? {})) {
        const place = places.get(`${embedded.propertyPath}.${name}`);
        if (value === undefined) continue;
        if (place) place.set(record, value);
        else holder[name!] = value;
      }
    },
  };
}

function relationPlace(relation: EntityRelation): Place {
  const [{ embeddedMetadata }, name] = [relation, storedNameOf(relation)];
  return {
    get(record) {
      const value = holderIn(record, embeddedMetadata)?.[name];
      return typeof value === 'object' ? value : undefined;
    },
    set(record, value) {
      for (const other of [value ?? []].flat()) attachedByFactory.add(other as object);
      hide(madeHolderIn(record, embeddedMetadata), name, value);
    },
  };
}

/** An entity that the application has read lacks the property, and tells by its parent or its class. */
function hiddenPlace(name: string, otherwise: (record: object) => unknown, shows: boolean): Place {
  return {
    get: (record) => {
      const own = (record as Values)[name];
      return own === undefined ? otherwise(record) : own;
    },
    set: (record, value) => (shows ? Reflect.set(record, name, value) : hide(record, name, value)),
  };
}

/** Its setters, and the properties that its constructor sets, which a listener may turn into columns. */
function otherProperties(blank: object): string[] {
  const names = Object.keys(blank).filter((name) => typeof (blank as Values)[name] !== 'function');
  const up = Object.getPrototypeOf;
  for (let prototype = up(blank); prototype && up(prototype); prototype = up(prototype)) {
    const members = Object.entries(Object.getOwnPropertyDescriptors(prototype));
    names.push(...members.filter(([, { set }]) => set).map(([name]) => name));
  }
  return names;
}

export class Shape {
  readonly fields: EntityField[] = [];
  readonly places = new Map<string, Place>();
  readonly relations: EntityRelation[];

  constructor(private readonly metadata: EntityMetadata) {
    const { places } = this;
    // The root of a table's inheritance lists what its subclasses declare too.
    const isOwn = ({ target }: { target: unknown }): boolean =>
      !metadata.childEntityMetadatas.some((child) => child.target === target);
    this.relations = metadata.relations.filter(isOwn);
    for (const relation of this.relations)
      places.set(relation.propertyPath, relationPlace(relation));
    for (const each of metadata.allEmbeddeds)
      places.set(each.propertyPath, embeddedPlace(each, places));

    const blanks = [this.blank(), this.blank()];
    for (const column of metadata.columns) {
      if (column.isVirtualProperty || !(isOwn(column) || column.isDiscriminator)) continue;
      if (!this.fieldAt(column)) this.addField(column, blanks);
    }
    const isFree = (name: string): boolean =>
      !places.has(name) && !this.fields.some((field) => field.name === name);
    for (const name of otherProperties(blanks[0]).filter(isFree))
      places.set(name, propertyPlace(undefined, name));
  }

  blank(metadata = this.metadata): object {
    return metadata.create(undefined, { fromDeserializer: true });
  }

  /** Relations that share a column each have a copy of it. */
  fieldAt({ databaseName }: Column): EntityField | undefined {
    return this.fields.find(({ column }) => column === databaseName);
  }

  get(record: object, name: string): unknown {
    const place = this.places.get(name);
    return place ? place.get(record) : (record as Values)[name];
  }

  set(record: object, name: string, value: unknown): void {
    const place = this.places.get(name);
    if (place) place.set(record, value);
    else (record as Values)[name] = value;
  }

  private addField(column: Column, blanks: object[]): void {
    const { embeddedMetadata, relationMetadata, propertyName, propertyPath } = column;
    const isHidden = column.isVirtual || propertyName === relationMetadata?.propertyName;
    const name = isHidden ? this.addHidden(column) : propertyPath;
    if (!name) return;
    if (embeddedMetadata && !isHidden)
      this.places.set(name, propertyPlace(embeddedMetadata, propertyName));
    const [initial, again] = blanks.map((blank) => this.get(blank, name) ?? undefined);
    const isMade = column.generationStrategy === 'uuid' || column.isDiscriminator;
    this.fields.push({
      ...valueRules(this.metadata.connection.driver, column),
      ...{ name, column: column.databaseName, metadata: column, isHidden },
      isFilled: isMade || column.isVersion || initial !== undefined,
      default: initial === again ? (initial ?? (column.isVersion ? 1 : undefined)) : undefined,
    });
  }

  /** Gives the name of a column that has no property. Those that keep a tree's order get none. */
  private addHidden(column: Column): string | undefined {
    const { metadata, places } = this;
    const { referencedColumn, propertyName } = column;
    if (column.isDiscriminator) {
      const typeOf = ({ constructor }: object): unknown =>
        (metadata.childEntityMetadatas.find(({ target }) => target === constructor) ?? metadata)
          .discriminatorValue;
      places.set(propertyName, hiddenPlace(propertyName, typeOf, false));
      return propertyName;
    }
    const path = column.relationMetadata?.propertyPath ?? '';
    if (!referencedColumn || !this.relations.some((each) => each.propertyPath === path))
      return undefined;
    const key = referencedColumn.propertyName;
    const usual = `${path}${key[0].toUpperCase()}${key.slice(1)}`;
    const isTaken = metadata.columns.some(({ propertyPath }) => propertyPath === usual);
    const name = isTaken ? `${path}_${key}` : usual;
    const ofParent = (record: object): unknown => {
      const parent = this.get(record, path);
      return parent ? referencedColumn.getEntityValue(parent) : parent;
    };
    const isRelationId = metadata.relationIds.some((each) => each.propertyName === name);
    places.set(name, hiddenPlace(name, ofParent, isRelationId));
    return name;
  }
}
