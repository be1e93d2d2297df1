import type { Untyped } from './operators';

// The properties that start with `~` exist for the compiler alone.

/** What `defineFactory` returns. It stands for the factory wherever a name does. */
export interface Factory<Name = string, Instance = Untyped, Trait = string, Transients = Untyped> {
  readonly '~factory': { name: Name; instance: Instance; trait: Trait; transients: Transients };
}

export interface AnyFactory {
  readonly '~factory': unknown;
}

/** What `given` returns. Calling it gives the value, and as an override it stands for that. */
export interface Handle<Value> {
  (): Value;
  readonly '~handle': true;
}

/** The run that an attribute or a hook is part of. */
export interface Run {
  readonly strategy: string;
  /** The record's place in a list. */
  readonly index?: number;
}

export interface SequenceOf<Value, Owner> {
  readonly '~sequence': { value: Value; read(owner: Owner): void };
}

export interface AssociationTo<Table, Owner> {
  readonly '~association': { table: Table; read(owner: Owner): void };
}

export interface ManyOf<Table, Owner> {
  readonly '~many': { table: Table; read(owner: Owner): void };
}

// The compiler puts off a generic call that returns a function until it has seen the rest of the
// outer call's arguments. These three are object literals with a signature that nobody can call, so
// that in `many('post', ({ count }) => count)` the owner's transients are known by then.

/** What `sequence` returns. */
export type Sequence<Value = Untyped, Owner = Untyped> = {
  (this: never, notCallable: never): void;
  readonly '~sequence': { value: Value; read(owner: Owner): void };
};

/** What `association` returns. */
export type Association<Table = Untyped, Made = Untyped, Owner = Untyped> = {
  (this: never, notCallable: never): void;
  readonly '~association': { table: Table; read(owner: Owner): void };
  readonly '~made': Made;
  /** Makes the associated record with this strategy, whatever the caller's is. */
  using(strategy: string): Association<Table, Made, Owner>;
};

/** What `many` returns. */
export type Many<Table = Untyped, Made = Untyped, Owner = Untyped> = {
  (this: never, notCallable: never): void;
  readonly '~many': { table: Table; read(owner: Owner): void };
  readonly '~made': Made[];
  /** Makes the associated records with this strategy, whatever the caller's is. */
  using(strategy: string): Many<Table, Made, Owner>;
};
