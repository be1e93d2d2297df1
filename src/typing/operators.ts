/** The type of what the compiler cannot know. It must let a user's code through. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Untyped = any;

export type Loose = Record<string, Untyped>;
export type Empty = Record<never, never>;
export type Class = abstract new (...args: never[]) => unknown;
export type Callable = (...args: never[]) => unknown;

/** Every value, like `unknown`, but a function beside it in a union still types its parameters. */
export type Anything = NonNullable<unknown> | null | undefined;

/** Any string. Unlike `string`, it leaves the names beside it to be offered by an editor. */
export type AnyString = string & Empty;

/**
 * True for `any` and `unknown`, and for what an import that failed stands for, which only a tuple
 * can test. Without `strictNullChecks`, `unknown` also fits an object type that requires nothing.
 * Most types fail each tuple's test: one that passes has every method of an array worked out.
 */
export type IsLoose<Type> = [Type] extends ['~any']
  ? [Type] extends [never]
    ? false
    : true
  : unknown extends Type
    ? [Type] extends [object]
      ? false
      : true
    : false;

export type Or<Type, Fallback> = [Type] extends [never] ? Fallback : Type;
export type KeysOf<Union> = Union extends unknown ? keyof Union : never;

/** A property of each member of a union that has it. */
export type Get<Union, Key> = Union extends unknown
  ? Key extends keyof Union
    ? Union[Key]
    : never
  : never;

/** A tuple would do, but to index one the compiler works out every method of an array. */
interface Box<Type> {
  type: Type;
  unknown: unknown;
}

/**
 * `Type`, but `unknown` for as long as `Pending` is being inferred. Nothing is inferred through it,
 * and the compiler does not work out its bounds, which would visit every factory of the project.
 */
export type Once<Pending, Type> = Box<Type>[[Pending] extends [never] ? 'unknown' : 'type'];

/** The compiler infers from `Sites`, as it does from both branches, but is left nothing to check. */
export type InferenceOnly<Pending, Sites> = Pending extends never ? Sites : unknown;

/** Prints as one object type. */
export type Flat<Type> = { [Key in keyof Type]: Type[Key] } & unknown;

/** Prints as its members, so that an error lists what would be right. */
export type Spread<Union> = (Union extends unknown ? Box<Union> : never)['type'];
