/* eslint-disable @typescript-eslint/no-namespace, @typescript-eslint/no-empty-object-type */
import type { AnyString, Get, IsLoose } from './operators';

// What the generated declarations say about a project. They merge into these interfaces, which are
// global so that it does not matter how the package is resolved.
declare global {
  namespace FactoryJest {
    /** By name: `{ model?, handle?, traits?, attributes?, transients?, parents?, parentKeys?, children?, byTrait? }`. */
    interface Factories {}
    /**
     * By name: `{ table, columns, keys?, one?, many?, traits?, validators?, factory?, derived?, factories? }`.
     * Sequelize's add `{ exported? }`, and others `{ row, record?, input?, condition?, required?, computed? }`.
     */
    interface Models {}
    /** The name of the model that a subject stands for, by what the subject's type says of itself. */
    interface Subjects {}
    /** By name, the records of the models whose subjects say nothing of themselves. */
    interface Entities {}
    /** Global traits, each with the names of its transients. */
    interface Traits {}
    /** Each is `[factory, attribute]` when it is an attribute's own, else `true`. */
    interface Sequences {}
    /** What each sequence counts in, where that is `number` or `string`. */
    interface Counters {}
    interface Namespaces {}
    /** Each leads to the function that makes it. */
    interface Fixtures {}
    /** The way to an export. It starts at a module, and is followed only when it is needed. */
    interface At<Holder, Key> {
      '~holder': Holder;
      '~key': Key;
    }
    /** What a way leads to, for the types that an ORM writes. */
    interface Reached<Way> {
      type: Exported<Way>;
    }
    /** Stands for the instance type of a model whose entry types its records. */
    interface Row<Model> {
      '~row': Model;
    }
  }
}

export type FactoryName = keyof FactoryJest.Factories;
export type ModelName = keyof FactoryJest.Models;
export type NamespaceName = keyof FactoryJest.Namespaces;
export type GlobalTrait = keyof FactoryJest.Traits;
export type GlobalTransient = FactoryJest.Traits[GlobalTrait];
export type SequenceName = keyof FactoryJest.Sequences;
export type FixtureName = keyof FactoryJest.Fixtures;

/** Without generated declarations no name can be called wrong. */
export type IsGenerated = [FactoryName] extends [never] ? false : true;

/** With `Name extends keyof Entries`, a name that is still generic is compared with every key. */
export type Entry<Entries, Name> = Name extends string
  ? Entries extends Record<Name, infer Found>
    ? Found
    : never
  : never;

/** One part of the entries of these factories. */
export type OfFactory<Name, Part> = Get<Entry<FactoryJest.Factories, Name>, Part>;

/** One part of the entries of these models. */
export type OfModel<Name, Part> = Get<Entry<FactoryJest.Models, Name>, Part>;

export type IsRow<Model> = true extends OfModel<Model, 'row'> ? true : false;

/** `keyof` comes second because it lists all of a module's exports. It finds an index signature. */
type Member<Holder, Key extends string> =
  IsLoose<Holder> extends true
    ? unknown
    : Holder extends Record<Key, infer Found>
      ? Found
      : Key extends keyof Holder
        ? Holder[Key]
        : Key extends 'default'
          ? Holder
          : unknown;

/**
 * The type that a way leads to, or `unknown` where it ends: the file may be gone or have no types.
 * A `default` that a runner puts around `module.exports` does not exist for the compiler.
 */
export type Exported<Way> = [Way] extends [never]
  ? unknown
  : IsLoose<Way> extends true
    ? unknown
    : Way extends FactoryJest.At<infer Holder, infer Key extends string>
      ? Member<Exported<Holder>, Key>
      : Way;

type Prefixed<Name extends string, Scope, Names> = Scope extends string
  ? `${Scope}/${Name}` extends Names
    ? `${Scope}/${Name}`
    : Extract<Name, Names>
  : never;

/** Which of `Names` a name means inside a namespace. The root's scope is `''`. */
export type Resolved<Name extends string, Scope, Names> = Name extends `/${infer AtRoot}`
  ? Extract<AtRoot, Names>
  : Prefixed<Name, Scope, Names>;

/** `Names` as they may be written inside a namespace. */
export type Spelled<Names, Scope> = Scope extends ''
  ? Names
  : Names extends `${Scope & string}/${infer Local}`
    ? Names | Local
    : Names | `/${Names & string}`;

/**
 * The name itself when it is known, else a sentence that the compiler will print. In a tuple, an
 * editor does not offer it as a name.
 */
export type CheckedName<
  Name extends string,
  Scope,
  Names,
  Kind extends string,
> = IsGenerated extends false
  ? Name
  : string extends Name
    ? Names | AnyString
    : Name extends unknown
      ? [Resolved<Name, Scope, Names>] extends [never]
        ? [
            `There is no ${Kind} named '${Name}'. If it is new, run the tests or: npx factory-jest types`,
          ]
        : Name
      : never;

/** The value of a fixture: what its function gives, or `Fallback` when that is not known. */
export type FixtureValue<Name, Fallback> =
  Exported<Get<FactoryJest.Fixtures, Name>> extends (...args: never[]) => infer Made
    ? Awaited<Made>
    : Fallback;
