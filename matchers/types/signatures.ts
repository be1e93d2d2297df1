import type { Once } from '../../src/typing/operators';
import type { Checked, Reference } from '../../src/typing/subject';
import type {
  Among,
  AnyRecord,
  AttributeName,
  AttributeOfFactory,
  Change,
  NamingFactory,
  ParentOfFactory,
  RuleOfRecord,
  TraitOfFactory,
} from './arguments';
import type { RowWhere } from './row-where';

export type DeleteRule = 'cascade' | 'setNull' | 'restrict';

/** The matchers, as they appear on `expect(...)`. `Result` is what the runner's sync ones return. */
export interface FactoryMatchers<Result = void> {
  /**
   * The factory can be created, and so can each of `traits` (`true` for all that it has).
   *
   * @example
   * await expect('post').toBeValidFactory({ traits: true });
   */
  toBeValidFactory<Assertion, const Trait extends string = never>(
    this: OnFactory<Assertion>,
    options?: {
      traits?: boolean | readonly (Trait & Among<Trait, TraitOfFactory<SubjectOf<Assertion>>>)[];
      strategy?: string;
    },
  ): Promise<void>;
  /**
   * The factory's record is refused when any one of these attributes is null.
   *
   * @example
   * await expect('post').toRequire('title', 'author');
   */
  toRequire<Assertion, Name extends string>(
    this: OnFactory<Assertion>,
    attribute: Among<Name, AttributeOfFactory<SubjectOf<Assertion>>>,
    ...others: Among<Name, AttributeOfFactory<SubjectOf<Assertion>>>[]
  ): Promise<void>;
  /**
   * A second record with all these values is refused, and one that differs in any one is not.
   *
   * @example
   * await expect('post').toRequireUnique('author', 'slug');
   */
  toRequireUnique<Assertion, Name extends string>(
    this: OnFactory<Assertion>,
    attribute: Among<Name, AttributeOfFactory<SubjectOf<Assertion>>>,
    ...others: Among<Name, AttributeOfFactory<SubjectOf<Assertion>>>[]
  ): Promise<void>;
  /**
   * Deleting the parent at `association` really does this to the factory's record.
   *
   * @example
   * await expect('comment').toHaveDeleteRule('post', 'cascade');
   */
  toHaveDeleteRule<Assertion, Name extends string>(
    this: OnFactory<Assertion>,
    association: Among<Name, ParentOfFactory<SubjectOf<Assertion>>>,
    rule: DeleteRule,
  ): Promise<void>;
  /**
   * The record validates. An attached, unsaved parent satisfies its foreign key.
   *
   * @example
   * await expect(build('post')).toBeValidRecord();
   */
  toBeValidRecord(): Promise<void>;
  /**
   * The model or the database refuses the record for this attribute, or for the validator or CHECK of
   * this name.
   *
   * @example
   * await expect(build('user', { email: 'no' })).toHaveValidationError('email', /isEmail/);
   */
  toHaveValidationError<Assertion, Name extends string>(
    this: Assertion,
    attribute: Among<Name, RuleOfRecord<SubjectOf<Assertion>>>,
    message?: string | RegExp,
  ): Promise<void>;
  /**
   * The record's row exists and is not soft-deleted.
   *
   * @example
   * await expect(post).not.toBePersisted();
   */
  toBePersisted(): Promise<void>;
  /**
   * The record's row exists and is soft-deleted.
   *
   * @example
   * await expect(post).toBeSoftDeleted();
   */
  toBeSoftDeleted(): Promise<void>;
  /**
   * The model, the scope or the factory's model has a row that matches. An association's key takes a record.
   *
   * @example
   * await expect(Post).toHaveRow({ title: 'Hello', author });
   */
  toHaveRow<Assertion>(
    this: OnFactory<Assertion>,
    where: RowWhere<SubjectOf<Assertion>>,
  ): Promise<void>;
  /**
   * The model, the scope or the factory's model has this many rows, or this many that match.
   *
   * @example
   * await expect(Post).toHaveRowCount(2, { author });
   */
  toHaveRowCount<Assertion>(
    this: OnFactory<Assertion>,
    count: number,
    where?: RowWhere<SubjectOf<Assertion>>,
  ): Promise<void>;
  /**
   * Both records have the same model and primary key.
   *
   * @example
   * expect(await post.getAuthor()).toBeSameRecord(author);
   */
  toBeSameRecord(other: AnyRecord): Result;
  /**
   * The array holds that record.
   *
   * @example
   * expect(await Post.findAll()).toContainRecord(post);
   */
  toContainRecord(record: AnyRecord): Result;
  /**
   * The array holds exactly those records, in any order.
   *
   * @example
   * expect(await feedOf(reader)).toMatchRecords([older, newer]);
   */
  toMatchRecords(records: readonly AnyRecord[]): Result;
  /**
   * Running the function changes the number of the model's rows, or of those that match, by `by`
   * if that is given.
   *
   * @example
   * await expect(() => signUp('ada@example.com')).toChangeCount(User, 1);
   */
  toChangeCount<Counted extends Reference>(
    model: Checked<Counted>,
    by?: number,
    where?: Once<Counted, RowWhere<Counted>>,
  ): Promise<void>;
  /**
   * Running the function changes the attribute's value in the database.
   *
   * @example
   * await expect(() => publish(post.id)).toChangeAttribute(post, 'status', { to: 'published' });
   */
  toChangeAttribute<Instance extends AnyRecord, Name extends AttributeName<Instance>>(
    record: Instance,
    attribute: Name,
    change?: Once<Name, Change<Instance, Name>>,
  ): Promise<void>;
  /**
   * Running the function sends this many statements.
   *
   * @example
   * await expect(() => feedOf(reader)).toMakeQueries({ atMost: 2 });
   */
  toMakeQueries(count: number | { atMost: number }): Promise<void>;
  /**
   * The function sends as many statements after `populate(2)` as after `populate(5)`: it has no
   * N+1. Each size runs in a rollback of its own.
   *
   * @example
   * await expect(() => feed()).toMakeConstantQueries((count) => createList('post', count));
   */
  toMakeConstantQueries(populate: (count: number) => unknown): Promise<void>;
}

/** A runner whose assertions have no `~subject` adds its own way to tell it. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unused-vars
export interface SubjectByRunner<Assertion> {}

/** What `expect` was given. `~subject` exists for the compiler alone. */
type SubjectOf<Assertion> = '~subject' extends keyof Assertion
  ? Awaited<Exclude<Assertion['~subject'], undefined>>
  : SubjectByRunner<Assertion>[keyof SubjectByRunner<Assertion>];

type OnFactory<Assertion> = Assertion & Once<Assertion, NamingFactory<SubjectOf<Assertion>>>;

/**
 * A runner's `expect('post')` knows only that it was given a string. Each runner therefore gets one
 * more overload, which takes a `Literal` and keeps its type. Its last parameter is never passed: the
 * compiler tries an overload that has a literal type among its parameters before the others.
 */
export type Literal<Text extends string> = string extends Text ? never : Text;
