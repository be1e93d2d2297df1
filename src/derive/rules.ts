type Check = (value: string, ...args: unknown[]) => unknown;

/** The functions of validator.js, from an ORM that validates with them. */
export type Validators = Record<string, Check | undefined>;

export interface Rule {
  name: string;
  args: unknown[];
}

const synonyms: Record<string, string> = {
  isUrl: 'isURL',
  regex: 'is',
  matches: 'is',
  isLength: 'len',
  isByteLength: 'len',
};

/** What the values of one column must meet, in the terms of validator.js. */
export class Rules {
  constructor(
    private readonly builtIn: readonly Rule[] = [],
    private readonly validators: Validators = {},
  ) {}

  /** With more rules, which come first. */
  with(more: Rule[]): Rules {
    return new Rules([...more, ...this.builtIn], this.validators);
  }

  get names(): string[] {
    return this.builtIn.map(({ name }) => name);
  }

  /** The arguments of each validator of that name, or of a synonym. */
  all(name: string): unknown[][] {
    const matching = this.builtIn.filter((rule) => (synonyms[rule.name] ?? rule.name) === name);
    return matching.map(({ args }) => args);
  }

  has(...names: string[]): boolean {
    return names.some((name) => this.all(name).length > 0);
  }

  /** The fewest and the most characters allowed. */
  get length(): { min: number; max: number } {
    const limits = this.all('len').map(([min, max]) =>
      typeof min === 'object' ? { ...min } : { min, max },
    ) as { min?: unknown; max?: unknown }[];
    return {
      min: Math.max(0, ...limits.map(({ min }) => Number(min) || 0)),
      max: Math.min(...limits.map(({ max }) => Number(max ?? Infinity))),
    };
  }

  /** The only values allowed, when a validator lists them. */
  get choices(): unknown[] | undefined {
    const [equals] = this.all('equals');
    if (equals) return [equals[0]];
    const [listed] = this.all('isIn');
    if (!listed) return undefined;
    if (Array.isArray(listed[0])) return listed[0];
    return typeof listed[0] === 'object' ? Object.keys(listed[0] ?? {}) : listed;
  }

  accepts(value: unknown): boolean {
    try {
      const text = String(value);
      return this.builtIn.every(({ name, args }) => this.validators[name]?.(text, ...args));
    } catch {
      // A validator that throws has refused.
      return false;
    }
  }
}
