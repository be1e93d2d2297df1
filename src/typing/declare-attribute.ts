import type { Association, Many, CallInfo, Sequence } from './handles';
import type {
  CheckedName,
  FactoryName,
  GlobalTrait,
  NamespaceName,
  OfModel,
  Resolved,
  SequenceName,
  Spelled,
} from './known';
import type { AnyString, InferenceOnly, Loose, Once, Or, Spread, Untyped } from './operators';
import type { OverridesArgument } from './overrides';
import type { Associated, Checked, Of, Reference } from './subject';

/** These functions are the same in every namespace, so a name may be local to any of them. */
type AnyScope = '' | NamespaceName;

type ByName<Name> = [Name] extends [never] ? string : Associated<Name>;

type Other<Ref> = Ref extends string
  ? ByName<Resolved<Ref, AnyScope, FactoryName>>
  : Ref extends Reference
    ? Ref
    : string;

type Table<Ref> = Once<Ref, Or<OfModel<Of<Other<Ref>, 'model'>, 'table'>, Untyped>>;

/** Where namespaces share a name, there is no telling which record it gives. */
type Unambiguous<Subject, All = Subject> = Subject extends unknown
  ? [All] extends [Subject]
    ? Of<Subject, 'record'>
    : Untyped
  : never;

type Made<Ref> = Once<Ref, Unambiguous<Other<Ref>>>;

/** `Owner` is inferred from the attribute that the result is written at. */
type ReadBy<Owner> = InferenceOnly<Owner, Owner>;

type Overriding<Subject> = Subject extends unknown ? OverridesArgument<Subject> : never;

type Arguments<Ref, Owner> = Once<
  Ref,
  Spread<
    | Of<Other<Ref>, 'traits'>
    | Spelled<GlobalTrait, AnyScope>
    | Overriding<Other<Ref>>
    | ((owner: Owner, info: CallInfo) => Overriding<Other<Ref>> | undefined)
    | undefined
  >
>[];

export interface DeclareAssociation {
  <Ref extends Reference | Loose = string, Owner = Loose>(
    factory?: Checked<Ref, AnyScope> | ((owner: Owner, info: CallInfo) => Loose),
    ...traitsThenOverrides: Arguments<Ref, Owner>
  ): Association<Table<Ref>, Made<Ref>, ReadBy<Owner>>;
}

export interface DeclareMany {
  <Ref extends Reference, Owner = Loose>(
    factory: Checked<Ref, AnyScope>,
    count: number | ((owner: Owner) => number),
    ...traitsThenOverrides: Arguments<Ref, Owner>
  ): Many<Table<Ref>, Made<Ref>, ReadBy<Owner>>;
}

/** What a sequence with this `start` counts in. */
export type Counter<Start> = Start extends string
  ? string
  : Start extends number
    ? number
    : Start extends Iterable<infer Item>
      ? Item
      : Start extends () => infer Given
        ? Counter<Given>
        : number;

type FirstValue = number | string | Iterable<unknown>;
export type SequenceStart = FirstValue | (() => FirstValue);

export interface DeclareSequence {
  <Value, Start extends SequenceStart = number, Owner = Loose>(
    format: (n: Counter<Start>, attributes: Owner) => Value,
    options?: { start?: Start },
  ): Sequence<Value, ReadBy<Owner>>;
  <Start extends SequenceStart = number>(
    format?: undefined,
    options?: { start?: Start },
  ): Sequence<Once<Start, Counter<Start>>>;
  <Start extends SequenceStart = number>(options: {
    start?: Start;
  }): Sequence<Once<Start, Counter<Start>>>;
  // An editor takes the names from this overload. The compiler reports the error of the last.
  (name: SequenceName): Sequence;
  <Name extends SequenceName | AnyString>(
    name: CheckedName<Name, AnyScope, SequenceName, 'sequence'>,
  ): Sequence;
}
