import type { UnbrandedRecord } from './inputs';
import type { IsRow, OfFactory, OfModel } from './known';
import type { AssociationKey, ToManyKey } from './model-fields';
import type { Flat, Get, IsLoose, Loose, Or, Untyped } from './operators';
import type { AttachedBy, RowRecord } from './rows';
import type { Associated, Of } from './subject';

type RequiredKey<Type> = {
  [Key in keyof Type]-?: IsLoose<Type[Key]> extends true
    ? never
    : [Extract<Type[Key], null | undefined>] extends [never]
      ? Key
      : never;
}[keyof Type];

/** What `Model.create` asks for, so that it takes the result of `attributesFor`. */
type CreationKey<Creation> = IsLoose<Creation> extends true ? never : RequiredKey<Creation>;

type CertainKey<Ref> =
  | CreationKey<Get<Of<Ref, 'instance'>, '_creationAttributes'>>
  | OfModel<Of<Ref, 'model'>, 'required'>
  | OfFactory<Of<Ref, 'name'>, 'attributes'>;

type Columns<Fields, Certain> = Pick<Fields, Certain & keyof Fields> & Partial<Fields>;

type Data<Ref, Associations> = [Of<Ref, 'model'>] extends [never]
  ? IsLoose<Of<Ref, 'instance'>> extends true
    ? Untyped
    : Of<Ref, 'fields'> & Loose
  : Flat<
      Columns<Omit<Of<Ref, 'fields'>, AssociationOf<Ref> | keyof Associations>, CertainKey<Ref>> &
        Associations
    >;

type AssociationOf<Ref> = AssociationKey<Of<Ref, 'model'>>;

/** A row's are left out, so that its ORM's own insert takes the attributes. */
type AssociatedValues<Ref> =
  IsRow<Of<Ref, 'model'>> extends true
    ? unknown
    : { [Key in AssociationOf<Ref>]?: Get<Of<Ref, 'fields'>, Key> };

type NestedParams<Ref> = {
  [Key in AssociationOf<Ref>]?: Key extends ToManyKey<Of<Ref, 'model'>> ? Loose[] : Loose;
};

/** Each parent as its field declares it, with the parents that its own factory makes. */
type Attached<Fields, Parents> = {
  [Key in keyof Parents]: WithParents<
    UnbrandedRecord<NonNullable<Or<Get<Fields, Key>, Untyped>>>,
    Of<Associated<Parents[Key]>, 'fields'>,
    OfFactory<Parents[Key], 'parents'>
  >;
} & unknown;

/** A record whose class says as much already is left as it is. */
type WithParents<Record, Fields, Parents> = [Parents] extends [never]
  ? Record
  : Record extends Attached<Fields, Parents>
    ? Record
    : Record & Attached<Fields, Parents>;

/** The record that a helper gives, on which a parent that its factory makes is not optional. */
export type RecordOf<Ref, Trait = never, Given = unknown> = Ref extends unknown
  ? IsRow<Of<Ref, 'model'>> extends true
    ? RowRecord<Of<Ref, 'model'>, AttachedBy<Of<Ref, 'maker'>, Trait>, Given>
    : WithParents<Of<Ref, 'record'>, Of<Ref, 'fields'>, OfFactory<Of<Ref, 'maker'>, 'parents'>>
  : never;

type ParentKeys<Ref> = {
  [Key in OfFactory<Of<Ref, 'maker'>, 'parentKeys'> & string]: NonNullable<
    Get<Of<Ref, 'fields'>, Key>
  >;
};

/** What each kind of strategy gives. */
export interface Results<Ref, Trait, Given> {
  record: RecordOf<Ref, Trait, Given>;
  attributes: Data<Ref, AssociatedValues<Ref>>;
  params: Data<Ref, NestedParams<Ref> & ParentKeys<Ref>>;
}
