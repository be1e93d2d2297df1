import type { GlobalTrait, OfFactory, Spelled } from './known';
import type { AssociationKey, SequelizeRecord, ToManyKey } from './model-fields';
import type { Flat, Get, IsLoose, KeysOf, Loose, Once, Spread } from './operators';
import type { FieldKey, FieldValue, OverridesArgument } from './overrides';
import type {
  Checked,
  InstanceOf,
  ModelOf,
  NameOf,
  OwnTrait,
  RecordOf,
  Reference,
  Target,
} from './subject';

/** A trait's name, as it may be written in this scope. */
export type TraitOf<Ref, Scope = ''> = OwnTrait<Ref> | Spelled<GlobalTrait, Scope>;

type Argument<Ref, Scope, ByIndex> =
  | TraitOf<Ref, Scope>
  | OverridesArgument<Ref>
  | (ByIndex extends true ? (index: number) => OverridesArgument<Ref> | undefined : never)
  | undefined;

/**
 * What follows the first argument of `create`. As one list rather than a tuple of traits and then
 * overrides, because the compiler then reports the one wrong argument, in a line.
 */
export type Arguments<Ref, Scope = '', ByIndex = false> = Once<
  Ref,
  Spread<Argument<Target<Ref, Scope>, Scope, ByIndex>>
>[];

type RequiredKey<Type> = {
  [Key in keyof Type]-?: IsLoose<Type[Key]> extends true
    ? never
    : [Extract<Type[Key], null | undefined>] extends [never]
      ? Key
      : never;
}[keyof Type];

type CreationKey<Instance> =
  IsLoose<Get<Instance, '_creationAttributes'>> extends true
    ? never
    : RequiredKey<Get<Instance, '_creationAttributes'>>;

type DataKey<Ref> = Exclude<FieldKey<Ref>, AssociationKey<ModelOf<Ref>>> & string;
type CertainKey<Ref> = CreationKey<InstanceOf<Ref>> | OfFactory<NameOf<Ref>, 'attributes'>;

type Data<Ref> = { [Key in DataKey<Ref> & CertainKey<Ref>]: FieldValue<Ref, Key> } & {
  [Key in Exclude<DataKey<Ref>, CertainKey<Ref>>]?: FieldValue<Ref, Key>;
};

type WithData<Ref, Associations> = [ModelOf<Ref>] extends [never]
  ? InstanceOf<Ref> extends SequelizeRecord
    ? { [Key in DataKey<Ref>]: FieldValue<Ref, Key> } & Loose
    : IsLoose<InstanceOf<Ref>> extends true
      ? Loose
      : Pick<InstanceOf<Ref>, FieldKey<Ref> & keyof InstanceOf<Ref>> & Loose
  : Flat<Data<Ref> & Associations>;

type AttributesOf<Ref> = WithData<
  Ref,
  { [Key in AssociationKey<ModelOf<Ref>>]?: FieldValue<Ref, Key> }
>;

type ParamsOf<Ref> = WithData<
  Ref,
  { [Key in AssociationKey<ModelOf<Ref>>]?: Key extends ToManyKey<ModelOf<Ref>> ? Loose[] : Loose }
>;

interface Results<Ref> {
  record: RecordOf<Ref>;
  attributes: AttributesOf<Ref>;
  params: ParamsOf<Ref>;
}

type Kind = KeysOf<Results<never>>;
type Timing = 'sync' | 'async';
type Timed<Value, When> = When extends 'async' ? Promise<Value> : Value;

/** The record that a reference makes. */
export type Made<Ref, Scope = ''> = Once<Ref, RecordOf<Target<Ref, Scope>>>;

type Result<Ref, Scope, What extends Kind> = Once<Ref, Results<Target<Ref, Scope>>[What]>;

export interface OneHelper<What extends Kind, When extends Timing, Scope = ''> {
  <Ref extends Reference>(
    factory: Checked<Ref, Scope>,
    ...traitsThenOverrides: Arguments<Ref, Scope>
  ): Timed<Result<Ref, Scope, What>, When>;
}

export interface ListHelper<What extends Kind, When extends Timing, Scope = ''> {
  <Ref extends Reference>(
    factory: Checked<Ref, Scope>,
    count: number,
    ...traitsThenOverrides: Arguments<Ref, Scope, true>
  ): Timed<Result<Ref, Scope, What>[], When>;
}

export interface PairHelper<What extends Kind, When extends Timing, Scope = ''> {
  <Ref extends Reference>(
    factory: Checked<Ref, Scope>,
    ...traitsThenOverrides: Arguments<Ref, Scope, true>
  ): Timed<[Result<Ref, Scope, What>, Result<Ref, Scope, What>], When>;
}
