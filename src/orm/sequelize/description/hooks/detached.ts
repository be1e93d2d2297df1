// To learn what a hook does with a record, it is run. The hook itself could send mail, count a
// number up or use up a mock's answer, so what runs is a copy that is cut off from its module:
// every name from outside gives a stand-in that does nothing.
import { createContext, runInThisContext, Script } from 'node:vm';
import jsTokens from 'js-tokens';

export type AnyFunction = (this: unknown, ...args: unknown[]) => unknown;

/** The globals that a copy keeps. None of them reaches anything or does any work later. */
const PURE = new Set('undefined NaN Infinity Object Array String Number Boolean JSON'.split(' '));
/** After so many, calls give nothing, which ends a loop that looks for a free value. */
const MOST_ANSWERS = 100;
const TIME_LIMIT_MS = 1000;

let answers = 0;

/** Stands for a function from outside. What it is given to call back, as by `then`, it runs at once. */
function answer(args: unknown[]): unknown {
  for (const callback of args.filter((each) => typeof each === 'function' && each !== standIn)) {
    const result = (callback as AnyFunction).call(standIn, standIn, standIn) as Generator;
    // Compilers turn an async function into a generator.
    const isGenerator = Object.prototype.toString.call(result) === '[object Generator]';
    while (isGenerator && !result.next(standIn).done);
  }
  return args.length > 0 && ++answers > MOST_ANSWERS ? undefined : standIn;
}

/** Any value that is not blank. It can be read, set, called and destructured. */
export const standIn: object = new Proxy(class {}.bind(null), {
  get(_, key) {
    if (key === Symbol.toPrimitive) return () => 1;
    return key === Symbol.iterator ? () => [standIn].values() : standIn;
  },
  set: () => true,
  apply: (_, __, args) => answer(args),
  construct: (_, args) => answer(args) as object,
});

const outside = new Proxy(standIn, {
  has: (_, name) => !PURE.has(name as string),
  get: (_, name) => (name === Symbol.unscopables ? undefined : standIn),
});

/** No stand-in has to be waited for, so the copy is synchronous. Nor does it load any module. */
const REPLACED = new Map([
  ['async', ''],
  ['await', ''],
  ['import', 'require'],
]);

function compile(original: unknown): AnyFunction | undefined {
  const tokens = [...jsTokens(Function.prototype.toString.call(original))];
  const source = tokens.map(({ value }) => REPLACED.get(value) ?? value).join('');
  for (const expression of [`(${source})`, `Object.values({ ${source} })[0]`]) {
    try {
      const make = runInThisContext(`(function () { with (this) return ${expression}; })`);
      return make.call(outside);
    } catch {
      // A method is no expression. A bound function, or one with a private name, is neither.
    }
  }
  return undefined;
}

const copies = new WeakMap<object, AnyFunction | undefined>();

/** The copy of a function, if one can be made. Call it inside `runDetached`. */
export function detached(original: unknown): AnyFunction | undefined {
  if (typeof original !== 'function') return undefined;
  if (!copies.has(original)) copies.set(original, compile(original));
  return copies.get(original);
}

let limited: { script: Script; context: { work?(): unknown } } | undefined;

/** Whether the work ran to its end. Given stand-ins, a copy may throw, or loop until it is stopped. */
export function runDetached(work: () => unknown): boolean {
  limited ??= { script: new Script('work()'), context: createContext() };
  limited.context.work = work;
  answers = 0;
  try {
    limited.script.runInContext(limited.context, { timeout: TIME_LIMIT_MS });
    return true;
  } catch {
    return false;
  }
}
