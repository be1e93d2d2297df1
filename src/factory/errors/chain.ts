import { FactoryError } from '../../support/factory-error';
import { realmState } from '../../support/realm-state';
import type { Evaluation } from '../evaluation/evaluation';
import { describeSite, framesOf, type CallSite } from './call-site';
import { row } from './errors';

const ENDS_SHOWN = 6;

const noted = realmState('chains', () => ({
  chains: new WeakMap<object, string>(),
  pointed: new WeakSet<object>(),
}));

function isObject(value: unknown): value is Error {
  return typeof value === 'object' && value !== null;
}

/** `author (user)` */
export function describeStep(factory: string, key = factory): string {
  return key === factory ? factory : `${key} (${factory})`;
}

/** `comment > post > author (user) > email` */
export function describeChain(evaluation: Evaluation, part?: string): string {
  const steps = part === undefined ? [] : [part];
  for (let at: Evaluation | undefined = evaluation; at; at = at.origin.parent) {
    steps.unshift(describeStep(at.compiled.factory.name, at.origin.key));
  }
  if (steps.length > 3 * ENDS_SHOWN) steps.splice(ENDS_SHOWN, steps.length - 2 * ENDS_SHOWN, '...');
  return steps.join(' > ');
}

/** The factories and attribute that led to an error, such as `post > author (user) > email`. */
export function chainOf(error: unknown): string | undefined {
  return isObject(error) ? noted.chains.get(error) : undefined;
}

/** Remembers the innermost place where an error was met. Our own errors also say it. */
export function noteChain<Thrown>(error: Thrown, evaluation: Evaluation, part?: string): Thrown {
  if (!isObject(error) || noted.chains.has(error)) return error;
  const chain = describeChain(evaluation, part);
  noted.chains.set(error, chain);
  if (!(error instanceof FactoryError)) return error;
  const { message, stack } = error;
  const site = message.includes('\n  defined ') ? undefined : evaluation.compiled.factory.site;
  const rows = row('in', chain) + row('defined', describeSite(site));
  error.message = message.replace(/\n {2}[a-z]+ |$/, (firstRow) => rows + firstRow);
  error.stack = stack?.replace(message, () => error.message);
  return error;
}

/** Makes our own error's stack start at the user's call, and any other's reach it. */
export function pointAtCaller(error: unknown, site: CallSite): void {
  if (!isObject(error) || typeof error.stack !== 'string') return;
  const frames = framesOf(site.stack);
  if (frames.length === 0) return;
  if (error instanceof FactoryError && !noted.pointed.has(error)) {
    noted.pointed.add(error);
    error.stack = [`${error.name}: ${error.message}`, ...frames].join('\n');
  } else if (!error.stack.includes(frames[0])) {
    Reflect.set(error, 'stack', [error.stack, ...frames].join('\n'));
  }
}
