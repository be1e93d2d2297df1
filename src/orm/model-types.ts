// What an ORM says of a model for the generated declarations. Its relations, traits and factories
// are rendered from its adapter, in src/typing/render. A type is given as TypeScript's text.

/** Writes the types that depend on where the declarations go. */
export interface TypeWriter {
  /** The type of a value that one of the project's modules exports, such as a table or a client. */
  typeOf(value: unknown): string | undefined;
  /** `import("./path.js")` for a file of the project, to be followed by a type's name. */
  importOf(file: string): string;
  /** The union of these values as literal types, or `never`. */
  literals(values: readonly (string | number)[]): string;
}

/** What the ORM of a plain row knows. A part that is missing is untyped, and its keys still checked. */
export interface OwnRowTypes {
  /** What `create` gives, without the relations that factories attach. Default: the columns. */
  record?: string;
  /** An object type with what each column takes, beyond what it gives. */
  input?: string;
  /** A condition in the ORM's own form, which matchers take with the ORM's own subject. */
  condition?: string;
  /**
   * How src/typing/orm-subjects.ts finds the model from a subject's type: `table NAME`, `prisma NAME`
   * or `drizzle [SCHEMA.]NAME`. With none, it is found by the properties of `record`.
   */
  labels?: readonly string[];
}

export interface RowTypes extends OwnRowTypes {
  /** The columns that an insert has to give. */
  required: readonly string[];
  /** The columns that it cannot. */
  computed: readonly string[];
  /** Other names of its factory. */
  aliases: readonly string[];
}

export interface ModelTypes {
  table: string;
  /** For a column whose type the model does not declare. Default: `any`. */
  columnType?(name: string): string | undefined;
  /** The names by which a record can be refused, besides its attributes. */
  validators?: readonly string[];
  /** With none, the model is a class that declares its records. */
  row?: RowTypes;
}
