import { inspect } from 'node:util';
import { unwrap } from '../factory/brands';
import { compileFactory } from '../factory/definition/compile';
import { splitArguments } from '../factory/definition/declared-association';
import { findFactory } from '../factory/definition/find-factory';
import { nameOfSubject } from '../factory/definition/find-model';
import { overlay } from '../factory/evaluation/record-request';
import { isModelSubject } from '../factory/records';
import { isPlainData, isThenable } from '../factory/values';
import type { Values } from '../factory';
import type { CallSite } from './call-site';
import { collectingRunner, refuseMore, runningScope } from './declaring';
import { declarationOf, type Declaration } from './handle';
import { couldNotMake, SetupError } from './setup-error';

/** One call: the declaration itself, or an `override` of it. */
interface Step {
  label: string;
  site: CallSite;
  /** A function of the user's own. It takes the place of all earlier steps. */
  own?: () => unknown;
  traits: string[];
  /** An object, or the handle of one. */
  overrides?: unknown;
}

function isClass(value: unknown): boolean {
  return (
    typeof value === 'function' &&
    (value === Object ||
      isModelSubject(value) ||
      /^class\b/.test(Function.prototype.toString.call(value)))
  );
}

function isOwnFunction(value: unknown): value is () => unknown {
  return typeof value === 'function' && !isClass(value);
}

function labelOf(name: string, args: unknown[]): string {
  const printed = args.map((argument) => {
    if (typeof argument === 'string') return inspect(argument);
    if (isClass(argument) || isModelSubject(argument)) return nameOfSubject(argument);
    return typeof argument === 'function' ? '() => …' : '…';
  });
  return `${name}(${printed.join(', ')})`;
}

function functionStep(label: string, site: CallSite, [own, ...rest]: unknown[]): Step {
  refuseMore(label, site, rest);
  return { label, site, own: own as () => unknown, traits: [] };
}

function factoryStep(label: string, site: CallSite, args: unknown[]): Step {
  const blocks = args.filter((argument) => isOwnFunction(argument) && !declarationOf(argument));
  refuseMore(label, site, blocks);
  try {
    return { label, site, ...splitArguments(args, label) };
  } catch (error) {
    throw site.blame(error as Error);
  }
}

/** The declarations whose handles stand in `value`, at any depth of arrays and plain objects. */
function declarationsIn(value: unknown): Declaration[] {
  const parts = new Set([value]);
  for (const part of parts) {
    if (!Array.isArray(part) && !isPlainData(part)) continue;
    // By their descriptors, so that no getter of the user's runs.
    for (const { value: item } of Object.values(Object.getOwnPropertyDescriptors(part)))
      parts.add(item);
  }
  return [...parts].flatMap((part) => declarationOf(part) ?? []);
}

/** How to make a declared value, with the overrides of the running blocks, and how errors speak of it. */
export class Recipe {
  readonly label: string;
  private readonly factory: unknown;
  private readonly steps: Step[];

  /** `args` are those of `helper`, or one function of the user's own. */
  constructor(
    name: string,
    private readonly helper: unknown,
    args: unknown[],
    readonly site: CallSite,
  ) {
    const [first, ...rest] = args;
    if (first == null || isThenable(first)) {
      const message =
        `${name} takes a factory or a function, not ${first ? 'a promise' : first}. ` +
        `Write ${name}('user') or ${name}(() => createList('user', 3)).`;
      throw site.blame(new SetupError(message));
    }
    this.label = labelOf(name, args);
    this.factory = first;
    this.steps = [
      isOwnFunction(first)
        ? functionStep(this.label, site, args)
        : factoryStep(this.label, site, rest),
    ];
  }

  /** Adds a step for as long as the block that is being collected runs. */
  override(args: unknown[], site: CallSite): void {
    const label = labelOf(`${this.label}.override`, args);
    if (args.every((argument) => argument === undefined)) {
      throw site.blame(new SetupError(`${label} needs traits, overrides or a function.`));
    }
    const step = (isOwnFunction(args[0]) ? functionStep : factoryStep)(label, site, args);
    collectingRunner(label, site, '').beforeAll(() => {
      this.steps.push(step);
      runningScope()!.onLeave(() => this.steps.splice(this.steps.indexOf(step), 1));
    });
  }

  /** The other declarations that the value is made from, as far as their handles were passed. */
  ingredients(): Declaration[] {
    return declarationsIn(this.stepsInForce().map(({ own, overrides }) => own ?? overrides));
  }

  make(): unknown {
    try {
      return this.run();
    } catch (error) {
      throw this.failure(error);
    }
  }

  async makeAsync(): Promise<unknown> {
    try {
      return await this.run();
    } catch (error) {
      throw this.failure(error);
    }
  }

  private stepsInForce(): Step[] {
    const replaced = this.steps.findLastIndex(({ own }) => own);
    return this.steps.slice(Math.max(replaced, 0));
  }

  private run(): unknown {
    const steps = this.stepsInForce();
    const [{ own, label }, next] = steps;
    if (own && !next) return own();
    if (own) {
      const message =
        `${next.label} cannot add traits or overrides, because ${label} makes the value with a ` +
        'function. Override it with a function too.';
      throw next.site.blame(new SetupError(message));
    }
    const helper = this.helper as (...args: unknown[]) => unknown;
    const traits = steps.flatMap((step) => step.traits);
    if (!next) return helper(this.factory, ...traits, steps[0].overrides);
    const { adapter } = compileFactory(findFactory(this.factory, ''), [], '');
    const overrides = steps
      .map((step) => unwrap(step.overrides) as Values | undefined)
      .reduce((lower, upper) => overlay(adapter, lower, upper));
    return helper(this.factory, ...traits, overrides);
  }

  private failure(cause: unknown): Error {
    // A declaration that failed because it read another has nothing to add to that one's error.
    if (cause instanceof SetupError) return cause;
    const { label, site } = this.steps.at(-1)!;
    return site.blame(couldNotMake(label, cause));
  }
}
