import type { Handle } from './handles';
import type { Arguments, Made } from './helpers';
import type { Checked, Of, Reference, Target } from './subject';

/** The handle of a value that is made for each test. `Value` is what calling it gives, and `Ref` its factory. */
export interface GivenHandle<Value, in out Ref = never> extends Handle<Value> {
  /**
   * Makes the value with this function, for the tests of the enclosing block.
   *
   * @example
   * author.override(() => fixture('admin'));
   */
  override(make: () => Own<Value, Ref> | PromiseLike<Own<Value, Ref>>): void;
  /**
   * Adds traits and overrides, for the tests of the enclosing block. Whatever depends on the value
   * gets the new one.
   *
   * @example
   * author.override('admin', { name: 'Ada' });
   */
  override(...traitsThenOverrides: [Ref] extends [never] ? never : Arguments<Ref>): void;
}

type Source = Reference | (() => unknown);

type ValueOf<Ref, Trait, Passed> = Ref extends Reference
  ? Made<Ref, Trait, Passed>
  : Ref extends () => infer Value
    ? Awaited<Value>
    : never;

/** A function of the user's own need not attach the parents that the factory would. */
type Own<Value, Ref> = [Ref] extends [never] ? Awaited<Value> : Of<Target<Ref>, 'anyRecord'>;

export type GivenOnce = <Ref extends Source, Trait extends string = never, Passed = unknown>(
  factory: Checked<Ref>,
  ...traitsThenOverrides: Arguments<Ref, '', Trait, Passed>
) => Handle<ValueOf<Ref, Trait, Passed>>;

type GivenUnsaved = <Ref extends Reference, Trait extends string = never, Passed = unknown>(
  factory: Checked<Ref>,
  ...traitsThenOverrides: Arguments<Ref, '', Trait, Passed>
) => GivenHandle<Made<Ref, Trait, Passed>, Extract<Ref, Reference>>;

export interface Given {
  <Ref extends Source, Trait extends string = never, Passed = unknown>(
    factory: Checked<Ref>,
    ...traitsThenOverrides: Arguments<Ref, '', Trait, Passed>
  ): GivenHandle<ValueOf<Ref, Trait, Passed>, Extract<Ref, Reference>>;
  /**
   * Declares a value that is saved only when a test first awaits it, or passes it as an override.
   *
   * @example
   * const post = given.lazy('post');
   * test('has a title', async () => expect((await post()).title).toBeDefined());
   */
  lazy<Ref extends Source, Trait extends string = never, Passed = unknown>(
    factory: Checked<Ref>,
    ...traitsThenOverrides: Arguments<Ref, '', Trait, Passed>
  ): GivenHandle<Promise<ValueOf<Ref, Trait, Passed>>, Extract<Ref, Reference>>;
  /**
   * Declares an unsaved record, built when a test first reads it.
   *
   * @example
   * const post = given.build('post', { title: '' });
   */
  build: GivenUnsaved;
  /**
   * Declares a record that only looks saved, built when a test first reads it.
   *
   * @example
   * const author = given.stubbed('user', 'admin');
   */
  stubbed: GivenUnsaved;
}
