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

/** True for `any` and `unknown`, and for what an import that failed stands for. */
export type IsLoose<Type> = [unknown] extends [Type] ? true : false;

export type Or<Type, Fallback> = [Type] extends [never] ? Fallback : Type;
export type KeysOf<Union> = Union extends unknown ? keyof Union : never;

/** A property of each member of a union that has it. */
export type Get<Union, Key> = Union extends unknown
  ? Key extends keyof Union
    ? Union[Key]
    : never
  : never;

/** `NoInfer`, for TypeScript before 5.4. */
export type Settled<Type> = [Type][Type extends unknown ? 0 : never];

/** Prints as one object type. */
export type Flat<Type> = { [Key in keyof Type]: Type[Key] } & unknown;
