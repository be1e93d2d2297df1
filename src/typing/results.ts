import type { OfFactory } from './known';
import type { AssociationKey, ToManyKey } from './model-fields';
import type { Flat, Get, IsLoose, Loose, Untyped } from './operators';
import type { Of } from './subject';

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
  | OfFactory<Of<Ref, 'name'>, 'attributes'>;

type Columns<Fields, Certain> = Pick<Fields, Certain & keyof Fields> & Partial<Fields>;

type Data<Ref, Associations> = [Of<Ref, 'model'>] extends [never]
  ? IsLoose<Of<Ref, 'instance'>> extends true
    ? Untyped
    : Of<Ref, 'fields'> & Loose
  : Flat<Columns<Omit<Of<Ref, 'fields'>, keyof Associations>, CertainKey<Ref>> & Associations>;

type AssociationOf<Ref> = AssociationKey<Of<Ref, 'model'>>;

type NestedParams<Ref> = {
  [Key in AssociationOf<Ref>]?: Key extends ToManyKey<Of<Ref, 'model'>> ? Loose[] : Loose;
};

/** What each kind of strategy gives. */
export interface Results<Ref> {
  record: Of<Ref, 'record'>;
  attributes: Data<Ref, { [Key in AssociationOf<Ref>]?: Get<Of<Ref, 'fields'>, Key> }>;
  params: Data<Ref, NestedParams<Ref>>;
}
