// What lint and `generate` ask of an ORM beyond the descriptions of its models. All of it is optional.
import type { Model } from '../factory/adapter';

/** What a model's own validation holds against a record. */
export interface Objection {
  /** The attribute, or else the validator of the whole record. */
  path: string;
  rule: string;
  message: string;
  value?: unknown;
  isMissing: boolean;
}

/** Runs a query in a trial of its own. Gives nothing if it fails. */
export type Tolerantly = <Result>(work: () => Promise<Result>) => Promise<Result | undefined>;

/** How a factory file gives its `model`. Failing both `exported` and `call`, it gives its name. */
export interface ModelSource {
  /** The value to import, if a module of the project exports it. */
  exported?: object;
  /** A function of this package that gives the model, with its argument. */
  call?: { helper: string; argument: string };
  /** The name to make the factory's from, where that is not the model's. */
  singular?: string;
  /** Set for the ORM's own log of migrations, which gets a factory only when it is named. */
  isLog?: boolean;
  /** Set where the project declares the attributes' types by hand, so that they have to be read. */
  isTypedByHand?: boolean;
}

export interface Tooling {
  /** Nothing for an error that is not of its validation. */
  objectionsIn?(error: unknown): Objection[] | undefined;
  /** Tells of each row that its models insert, a hook's too. Returns what ends that. */
  watchInserts?(note: (model: Model) => void): () => void;
  /** For a script: from now on, scopes roll back what its clients write to their own databases. */
  rollBackInPlace?(): void;
  /** For a model with no catalogue: the unique indexes of its table, as attributes. */
  readUniqueKeys?(model: Model, tolerantly: Tolerantly): Promise<string[][]>;
  /** The columns that a model expects and its table lacks, where the catalogue cannot tell. */
  readMissingColumns?(model: Model, tolerantly: Tolerantly): Promise<string[]>;
  /** A sentence for each thing in which a model and its table disagree. */
  drift?(model: Model): string[];
  sourceOf?(model: Model): ModelSource;
}
