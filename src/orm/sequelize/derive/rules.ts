type Check = (value: string, ...args: unknown[]) => unknown;

/** Sequelize's copy of validator.js, with its own additions. */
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

/**
 * The arguments that Sequelize hands to a validator, in whichever way the model spells them. Its
 * own reading is private, and has quirks that decide what is valid: a test holds the two together.
 */
function argumentsOf(name: string, test: unknown): unknown[] {
  const { args, msg } = Object(test) as { args?: unknown; msg?: unknown };
  if (['isUrl', 'isURL', 'isEmail'].includes(name) && (msg || test === true)) return [{}];
  const given = args || test;
  if (Array.isArray(given)) return given;
  const takesLocale = ['isAlpha', 'isAlphanumeric', 'isMobilePhone'].includes(name);
  return name === 'isIP' || (takesLocale && typeof given !== 'string') ? [] : [given];
}

/** The `validate` option of one column. */
export class Rules {
  /** The names of the validators that are functions. What they want cannot be read. */
  readonly custom: string[] = [];
  private readonly builtIn: Rule[] = [];

  constructor(
    validate: object | undefined,
    private readonly validators: Validators,
  ) {
    for (const [name, test] of Object.entries(validate ?? {})) {
      if (typeof test === 'function') this.custom.push(name);
      else if (name !== 'isImmutable' && name !== 'notNull') {
        this.builtIn.push({ name, args: argumentsOf(name, test) });
      }
    }
  }

  /** With more rules, which come first. */
  with(more: Rule[]): Rules {
    const rules = new Rules(undefined, this.validators);
    rules.builtIn.push(...more, ...this.builtIn);
    return rules;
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
      // Sequelize, too, takes a validator that throws for one that refuses.
      return false;
    }
  }
}
