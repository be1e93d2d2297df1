import type { AnyFactory, CallInfo } from './handles';
import type { TraitOf } from './helpers';
import type { FactoryName, IsGenerated, ModelName, Spelled } from './known';
import type { AnyString, Once, Spread, Untyped } from './operators';
import type { ModelSubject } from './orm-subjects';
import type { AnyAttribute, Attribute, Attributes, Overrides } from './overrides';
import type { Of } from './subject';

type Hook<Made, Ref> = (record: Made, attributes: Attributes<Ref>, info: CallInfo) => Untyped;

// A function's parameters are typed from what has been inferred so far. Behind `Once`, that does
// not end inference, so the keys of a definition may come in any order.
type Hooks<Ref, Made = Of<Ref, 'record'>> = Once<Ref, Hook<Made, Ref> | readonly Hook<Made, Ref>[]>;
type Initializer<Ref> = Once<Ref, (attributes: Attributes<Ref>, Model: Untyped) => Untyped>;
type Saver<Ref> = Once<Ref, Hook<Of<Ref, 'record'>, Ref>>;

/** A factory's body, a trait, or the global defaults. */
export interface Layer<Ref, Scope = '', Own = never> {
  /** Values, functions of the other attributes, sequences and associations. */
  attributes?: Overrides<Ref>;
  /** Inputs that attributes and hooks read and a caller may override. They are never assigned. */
  transient?: Record<string, AnyAttribute<Ref>>;
  /** The traits to apply. */
  use?: Once<Ref, readonly Spread<TraitOf<Ref, Scope> | Own>[]>;
  /** Makes the record. The attributes that it reads are not assigned again. */
  initializeWith?: Initializer<Ref>;
  /** Replaces the save. */
  toCreate?: Saver<Ref>;
  /** Leaves the record unsaved under `create`. */
  skipCreate?: boolean;
  /** Runs before there is a record. */
  beforeBuild?: Hooks<Ref, undefined>;
  afterBuild?: Hooks<Ref>;
  beforeCreate?: Hooks<Ref>;
  afterCreate?: Hooks<Ref>;
  afterStub?: Hooks<Ref>;
  /** The hooks of custom strategies, by name. */
  on?: Record<string, Hooks<Ref>>;
}

export type LayerKey = keyof Layer<never>;

/** A layer, or the attributes of one that has nothing else. */
export type Trait<Ref, Scope = '', Own = never> = {
  [Key in keyof (Attributes<Ref> & Record<LayerKey, unknown>)]?: Key extends LayerKey
    ? Layer<Ref, Scope, Own>[Key]
    : Attribute<Ref, Key>;
};

/** What `modifyFactory` can change. */
export interface Modification<Ref, Scope = '', Own = never> extends Layer<Ref, Scope, Own> {
  /** Layers to apply by name. One that holds only attributes may list them directly. */
  traits?: Record<string, Trait<Ref, Scope, Own>>;
  /** Fills in the required values that the factory leaves out. */
  derive?: boolean;
  /** For a tenant: all records of one graph share one record of this model. */
  onePerGraph?: boolean;
}

export interface Definition<Ref, Scope, Own> extends Modification<Ref, Scope, Own> {
  /** An ORM's model or its name, `table('name')`, any class, or `Object` for plain data. */
  model?: ModelSubject | ModelName | AnyString;
  /** The factory to inherit from. */
  parent?: (IsGenerated extends true ? Spelled<FactoryName, Scope> : string) | AnyFactory;
  /** Other names of this factory. */
  aliases?: readonly string[];
}
